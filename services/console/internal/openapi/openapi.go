// Package openapi builds the parts of an OpenAPI 3.1 description.
package openapi

import (
	"maps"
	"slices"

	"tollgate.example/tollgate/services/console/internal/table"
)

// An Object is any part of a description.
type Object = map[string]any

// Of returns the schema of a plain JSON type.
func Of(kind, about string) Object { return Object{"type": kind, "description": about} }

// Ref points at a schema among the components.
func Ref(name string) Object { return Object{"$ref": "#/components/schemas/" + name} }

// List returns the schema of an array.
func List(items Object) Object { return Object{"type": "array", "items": items} }

// Record returns the schema of an object that has all its properties.
func Record(properties Object) Object {
	return Object{"type": "object", "properties": properties, "required": slices.Sorted(maps.Keys(properties))}
}

// Row returns the schema of one row of a table.
func Row(headings []table.Heading) Object {
	properties := Object{}
	for _, h := range headings {
		schema := schemaOf(h.Kind)
		schema["title"] = h.Label
		properties[h.Name] = schema
	}
	return Record(properties)
}

func schemaOf(kind table.Kind) Object {
	nullable := func(name string) []string { return []string{name, "null"} }
	switch kind {
	case table.KindCount:
		return Object{"type": nullable("integer"), "format": "int64"}
	case table.KindFlag:
		return Object{"type": "boolean"}
	case table.KindMoney:
		return Object{"type": nullable("string"), "pattern": `^-?[0-9]+\.[0-9]{2}$`}
	case table.KindFigure:
		return Object{"type": nullable("string"), "pattern": `^-?[0-9]+(\.[0-9]+)?$`}
	case table.KindDay:
		return Object{"type": nullable("string"), "format": "date"}
	case table.KindInstant:
		return Object{"type": nullable("string"), "format": "date-time"}
	}
	return Object{"type": "string"}
}

// Parameter describes one of the query string.
func Parameter(name, about string, required bool) Object {
	return Object{"name": name, "in": "query", "description": about, "required": required, "schema": Object{"type": "string"}}
}

// Response describes an answer with a body.
func Response(about, contentType string, schema Object) Object {
	return Object{"description": about, "content": Object{contentType: Object{"schema": schema}}}
}
