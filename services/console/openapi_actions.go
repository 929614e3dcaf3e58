package console

import (
	"strings"

	"tollgate.example/tollgate/services/console/internal/openapi"
)

func (d actionDescription) operation() object {
	const confirm = "true to carry it out. Otherwise nothing changes, and the answer says what would."
	params := []object{{
		"name": "Idempotency-Key", "in": "header", "schema": object{"type": "string"},
		"description": "Any unique text. A request that is repeated with it gets the first one's answer, and does nothing more.",
	}}
	properties, required := object{"confirm": openapi.Of("boolean", confirm)}, []string{}
	for _, f := range d.fields {
		about := strings.TrimSpace(sentence(f.Label) + " " + f.Hint)
		switch {
		case d.takesFiles:
			params = append(params, openapi.Parameter(f.Name, about, f.Required))
		case f.Type == "checkbox":
			properties[f.Name] = openapi.Of("boolean", about)
		case f.Required && f.Late:
			properties[f.Name] = openapi.Of("string", about+" It is needed with confirm.")
		default:
			properties[f.Name] = openapi.Of("string", about)
		}
		if f.Required && !f.Late {
			required = append(required, f.Name)
		}
	}
	schema := object{"type": "object", "properties": properties, "required": required, "additionalProperties": false}
	body := object{"required": true, "content": object{"application/json": object{"schema": schema}}}
	if d.takesFiles {
		params = append(params, openapi.Parameter("confirm", confirm, false))
		body = object{"required": true, "description": "A call file in any format, or a form upload of several.", "content": object{"*/*": object{}}}
	}
	sentences := func(about string) object {
		return object{"type": "array", "items": object{"type": "string"}, "description": about}
	}
	answer := openapi.Record(object{
		"done":     openapi.Of("boolean", "Whether something was changed."),
		"summary":  openapi.Of("string", "What it would do, or did."),
		"items":    openapi.List(openapi.Row(d.columns)),
		"seen":     openapi.Of("string", "For an action that takes seen, the value that stands for this answer."),
		"warnings": sentences("What a person should know first."),
		"refusals": sentences("Why it cannot be done as asked."),
	})
	return object{"post": object{
		"operationId": strings.ReplaceAll(d.name, "-", "_"), "summary": d.title, "description": d.about + " It needs the operate token.",
		"parameters": params, "requestBody": body, "security": []object{{"bearer": []string{}}, {"basic": []string{}}},
		"responses": object{
			"200":     openapi.Response("What it would do, or did.", "application/json", answer),
			"default": object{"$ref": "#/components/responses/refusal"},
		},
	}}
}
