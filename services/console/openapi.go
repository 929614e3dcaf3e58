package console

import (
	"net/http"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/platform/httpserver"
	"tollgate.example/tollgate/services/console/internal/openapi"
)

type object = openapi.Object

// parameters says what each one means, wherever it is used.
var parameters = map[string]string{
	"period":      "The month in which the billing period starts, as 2024-03. The default is the latest with calls.",
	"invoice":     "An issued invoice's number, or a draft's name, such as ixc-a-WV-2024-03.",
	"line":        "The number of a line of the invoice.",
	"number":      "A calling or called number. Three to six digits find the numbers that start with them.",
	"customer":    "The id of the customer who pays.",
	"switch":      "The CLLI of the recording switch.",
	"trunk_group": "A trunk group's id, or for calls also the name that the switch wrote. SWITCH/ID gives the switch too.",
	"from":        "The earliest time of seizure, as 2024-03-05, 2024-03-05T14:30 or RFC 3339. Without a zone it is the company's.",
	"to":          "The time before which the calls were seized. A day takes in the whole of that day.",
	"call_id":     "The id that the switch gave the call.",
	"seized_at":   "The call's time of seizure, in RFC 3339 to the millisecond.",
	"cic":         "A carrier identification code.",
	"outcome":     "billed, not_billable or held.",
	"hold":        "Why the calls are held, such as unknown_ingress.",
	"date":        "A day, as 2024-03-05. The default is today.",
	"source":      "The name of a file or sender, as the loads list it.",
	"limit":       "The most items to return, from 1 to 1000. The default is 100.",
	"after":       "Where to go on from. Take it from next, and do not make one up.",
}

// required lists, by table, the parameters that have no default.
var required = map[string][]string{
	"invoice-lines": {"invoice"}, "invoice-minutes": {"invoice"}, "invoice-factors": {"invoice"}, "invoice-unpriced": {"invoice"},
	"invoice-subtotals": {"invoice"}, "invoice-elements": {"invoice"},
	"line-explanation": {"invoice", "line"}, "call-explanation": {"switch", "seized_at", "call_id"}, "trunk-group-hours": {"trunk_group"},
}

func (d description) operation(id string, params []string, success object) object {
	list := []object{}
	for _, name := range params {
		parameter := openapi.Parameter(name, parameters[name], slices.Contains(required[d.name], name))
		if name == "limit" {
			parameter["schema"] = object{"type": "integer", "minimum": 1, "maximum": maxLimit}
		}
		list = append(list, parameter)
	}
	return object{"get": object{
		"operationId": id, "summary": d.title, "description": d.about, "parameters": list,
		"responses": object{"200": success, "default": object{"$ref": "#/components/responses/refusal"}},
	}}
}

// sendOpenAPI describes /v1 from the tables themselves, so that the two cannot differ.
func sendOpenAPI(w http.ResponseWriter, _ *request) error {
	paths, schemas := object{}, object{}
	for _, t := range tables {
		d := t.describe()
		schemas[d.name] = openapi.Row(d.columns)
		page := openapi.Record(object{
			"items":    openapi.List(openapi.Ref(d.name)),
			"next":     object{"type": []string{"string", "null"}, "description": "The path of the next page, if there is one."},
			"complete": object{"type": "boolean", "description": "False if something is left out, or is still catching up with an edit."},
			"notes":    object{"type": "array", "items": object{"type": "string"}, "description": "What a reader must know of these items."},
		})
		id := strings.ReplaceAll(d.name, "-", "_")
		paths["/v1/"+d.name] = d.operation(id, slices.Concat(d.params, []string{"limit", "after"}), openapi.Response("One page.", "application/json", page))
		paths["/v1/"+d.name+".csv"] = d.operation(id+"_csv", d.params, openapi.Response("Every row.", "text/csv", object{"type": "string"}))
	}
	journal := description{title: "The journal", about: "Balanced entries for a general ledger, up to the end of date. period picks those dated in one month."}
	paths["/v1/journal.csv"] = journal.operation("journal_csv", journalParams, openapi.Response("Every posting.", "text/csv", object{"type": "string"}))
	for _, a := range actions {
		paths[httpserver.ActionAPI+a.describe().name] = a.describe().operation()
	}
	paths["/v1/cdrs"], schemas["receipt"] = postRecords(), receiptSchema()
	refusal := openapi.Response("400 for a wrong parameter, 404 for something that is not there, "+
		"409 for a file that would be incomplete or an action that is refused, 422 for a key that was used for another request, "+
		"503 if the database does not answer. A missing or wrong token gets 401 or 403, in plain text.",
		"application/json", openapi.Record(object{"error": object{"type": "string"}}))
	writeJSON(w, http.StatusOK, object{
		"openapi": "3.1.0",
		"info":    object{"title": "Tollgate", "version": "1", "description": "The way in for call records, and the console's tables and actions. Money and other decimals are strings."},
		"paths":   paths,
		"components": object{
			"schemas": schemas, "responses": object{"refusal": refusal},
			"securitySchemes": object{"bearer": object{"type": "http", "scheme": "bearer"}, "basic": object{"type": "http", "scheme": "basic"}},
		},
		// A server on loopback may have no tokens.
		"security": []object{{"bearer": []string{}}, {"basic": []string{}}, {}},
	})
	return nil
}
