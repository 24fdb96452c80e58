// An application's round through the typed API, which fails on any reply of the wrong shape. Prints what it saw.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"strings"

	"github.com/elastic/go-elasticsearch/v9"
	"github.com/elastic/go-elasticsearch/v9/esutil"
	"github.com/elastic/go-elasticsearch/v9/typedapi/types"
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[Value any](value Value, err error) Value {
	check(err)
	return value
}

func main() {
	var plan struct {
		Template, Search json.RawMessage
		Books            map[string]json.RawMessage
		Calls            []call
	}
	check(json.Unmarshal([]byte(os.Args[2]), &plan))
	ctx, config := context.Background(), elasticsearch.Config{Addresses: []string{os.Args[1]}}
	client := must(elasticsearch.NewTypedClient(config))
	seen := map[string]any{"version": must(client.Info().Do(ctx)).Version.Int}

	must(client.Indices.PutIndexTemplate("books").Raw(strings.NewReader(string(plan.Template))).Do(ctx))
	must(client.Indices.Create("books").Do(ctx))
	must(client.Indices.PutAlias("books", "shelf").Do(ctx))
	indexer := must(esutil.NewBulkIndexer(esutil.BulkIndexerConfig{Client: client, Index: "shelf", NumWorkers: 1}))
	for id, book := range plan.Books {
		check(indexer.Add(ctx, esutil.BulkIndexerItem{Action: "index", DocumentID: id, Body: strings.NewReader(string(book))}))
	}
	check(indexer.Close(ctx))
	must(client.Update("shelf", "1").Doc(map[string]int{"price": 12}).Do(ctx))
	must(client.Indices.Refresh().Index("shelf").Do(ctx))
	seen["book"] = must(client.Get("shelf", "1").Do(ctx)).Source_

	found := must(client.Search().Index("shelf").Raw(strings.NewReader(string(plan.Search))).Do(ctx))
	seen["highlight"] = found.Hits.Hits[0].Highlight
	seen["mean"] = found.Aggregations["mean"].(*types.AvgAggregate).Value
	seen["aggregations"] = found.Aggregations

	scrolled := 0
	page := must(client.Search().Index("shelf").Size(2).Scroll("1m").Do(ctx))
	for hits := page.Hits.Hits; len(hits) > 0; hits = must(client.Scroll().ScrollId(*page.ScrollId_).
		Raw(strings.NewReader(`{"scroll":"1m","scroll_id":"` + *page.ScrollId_ + `"}`)).Do(ctx)).Hits.Hits {
		scrolled += len(hits)
	}
	seen["scrolled"] = scrolled

	var refusal *types.ElasticsearchError
	if _, err := client.Search().Index("absent").Do(ctx); errors.As(err, &refusal) {
		seen["error"] = refusal.ErrorCause.Type
	}
	seen["health"] = must(client.Cluster.Health().Do(ctx)).Status
	seen["stored"] = must(client.Indices.Stats().Index("books").Do(ctx)).All_.Primaries.Docs.Count
	seen["nodes"] = len(must(client.Nodes.Info().Do(ctx)).Nodes)
	seen["listed"] = must(client.Cat.Indices().Do(ctx))[0].Index
	must(client.Indices.Get("books").Do(ctx))

	replies := []any{}
	for _, call := range plan.Calls {
		reply, err := send(ctx, client, call)
		if err != nil {
			reply = call.Method + ": " + err.Error()
		}
		replies = append(replies, reply)
	}
	seen["replies"] = replies
	check(json.NewEncoder(os.Stdout).Encode(seen))
}
