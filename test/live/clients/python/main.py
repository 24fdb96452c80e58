"""An application's round through Python's client. Prints what it saw."""

import json
import sys
from operator import attrgetter

from elasticsearch import Elasticsearch, NotFoundError, helpers

client, plan = Elasticsearch(sys.argv[1]), json.loads(sys.argv[2])
seen = {"version": client.info()["version"]["number"]}

client.indices.put_index_template(name="books", **plan["template"])
client.indices.create(index="books")
client.indices.put_alias(index="books", name="shelf")
helpers.bulk(client, ({"_index": "shelf", "_id": key, **book} for key, book in plan["books"].items()))
client.update(index="shelf", id="1", doc={"price": 12}, refresh=True)
seen["book"] = client.get(index="shelf", id="1")["_source"]

found = client.search(index="shelf", **plan["search"])
seen["highlight"] = found["hits"]["hits"][0]["highlight"]
seen["aggregations"] = found["aggregations"]
seen["mean"] = found["aggregations"]["mean"]["value"]
seen["scrolled"] = len(list(helpers.scan(client, index="shelf", size=2)))

try:
    client.search(index="absent")
except NotFoundError as refusal:
    seen["error"] = refusal.error
seen["health"] = client.cluster.health()["status"]
seen["stored"] = client.indices.stats(index="books")["_all"]["primaries"]["docs"]["count"]
seen["nodes"] = len(client.nodes.info()["nodes"])
seen["listed"] = client.cat.indices(format="json")[0]["index"]
seen["replies"] = [attrgetter(call["method"])(client)(**call["parameters"]).body for call in plan["calls"]]
print(json.dumps(seen))
