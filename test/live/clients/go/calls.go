package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"

	"github.com/elastic/go-elasticsearch/v9"
)

type call struct {
	Method     string
	Parameters struct {
		Index, ID, Fields string
		Body              json.RawMessage
	}
}

// send makes one of the plan's calls, and returns the reply as the typed API decoded it.
func send(ctx context.Context, client *elasticsearch.TypedClient, call call) (any, error) {
	index, body := call.Parameters.Index, bytes.NewReader(call.Parameters.Body)
	switch call.Method {
	case "search":
		return client.Search().Index(index).Raw(body).Do(ctx)
	case "count":
		return client.Count().Index(index).Raw(body).Do(ctx)
	case "explain":
		return client.Explain(index, call.Parameters.ID).Raw(body).Do(ctx)
	case "mget":
		return client.Mget().Index(index).Raw(body).Do(ctx)
	case "field_caps":
		return client.FieldCaps().Index(index).Fields(call.Parameters.Fields).Do(ctx)
	case "reindex":
		return client.Reindex().Raw(body).Do(ctx)
	case "update_by_query":
		return client.UpdateByQuery(index).Raw(body).Do(ctx)
	case "delete_by_query":
		return client.DeleteByQuery(index).Raw(body).Do(ctx)
	case "indices.validate_query":
		return client.Indices.ValidateQuery().Index(index).Raw(body).Do(ctx)
	case "indices.analyze":
		return client.Indices.Analyze().Raw(body).Do(ctx)
	case "indices.get_mapping":
		return client.Indices.GetMapping().Index(index).Do(ctx)
	case "indices.get_field_mapping":
		return client.Indices.GetFieldMapping(call.Parameters.Fields).Index(index).Do(ctx)
	case "indices.get_settings":
		return client.Indices.GetSettings().Index(index).Do(ctx)
	case "indices.get_alias":
		return client.Indices.GetAlias().Index(index).Do(ctx)
	case "indices.get_index_template":
		return client.Indices.GetIndexTemplate().Do(ctx)
	case "indices.get_data_stream":
		return client.Indices.GetDataStream().Do(ctx)
	case "indices.flush":
		return client.Indices.Flush().Index(index).Do(ctx)
	case "indices.forcemerge":
		return client.Indices.Forcemerge().Index(index).Do(ctx)
	case "indices.close":
		return client.Indices.Close(index).Do(ctx)
	case "indices.open":
		return client.Indices.Open(index).Do(ctx)
	case "cluster.state":
		return client.Cluster.State().Do(ctx)
	case "cluster.stats":
		return client.Cluster.Stats().Do(ctx)
	case "cluster.put_settings":
		return client.Cluster.PutSettings().Raw(body).Do(ctx)
	case "cluster.get_settings":
		return client.Cluster.GetSettings().Do(ctx)
	case "cluster.allocation_explain":
		return client.Cluster.AllocationExplain().Raw(body).Do(ctx)
	case "nodes.stats":
		return client.Nodes.Stats().Do(ctx)
	case "license.get":
		return client.License.Get().Do(ctx)
	case "cat.count":
		return client.Cat.Count().Do(ctx)
	case "cat.aliases":
		return client.Cat.Aliases().Do(ctx)
	case "cat.health":
		return client.Cat.Health().Do(ctx)
	case "cat.nodes":
		return client.Cat.Nodes().Do(ctx)
	case "cat.shards":
		return client.Cat.Shards().Do(ctx)
	case "cat.templates":
		return client.Cat.Templates().Do(ctx)
	}
	return nil, fmt.Errorf("no typed call for %s", call.Method)
}
