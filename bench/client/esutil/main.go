// Loads a file with esutil.BulkIndexer, under its default options, and prints documents a second: esutil URL INDEX FILE
package main

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/elastic/go-elasticsearch/v9"
	"github.com/elastic/go-elasticsearch/v9/esutil"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	url, index, file := os.Args[1], os.Args[2], os.Args[3]
	content, err := os.ReadFile(file)
	check(err)
	documents := bytes.Split(content, []byte("\n"))
	client, err := elasticsearch.NewClient(elasticsearch.Config{Addresses: []string{url}})
	check(err)

	began := time.Now()
	indexer, err := esutil.NewBulkIndexer(esutil.BulkIndexerConfig{Client: client, Index: index})
	check(err)
	for _, document := range documents {
		check(indexer.Add(context.Background(), esutil.BulkIndexerItem{Action: "index", Body: bytes.NewReader(document)}))
	}
	check(indexer.Close(context.Background()))
	fmt.Println(float64(indexer.Stats().NumFlushed) / time.Since(began).Seconds())
}
