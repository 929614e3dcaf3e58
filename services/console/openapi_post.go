package console

import "tollgate.example/tollgate/services/console/internal/openapi"

// postRecords describes the ingest service's route, which is under /v1 too.
func postRecords() object {
	var labels []object
	for _, label := range [][2]string{
		{"source", "A name for the sender or file, up to 200 bytes."},
		{"format", "The format, where it is not to be recognised from the content."},
		{"switch", "The CLLI, for records that carry none."},
		{"time_zone", "The zone of times that carry none, such as America/Chicago."},
	} {
		labels = append(labels, openapi.Parameter(label[0], label[1], false))
	}
	responses := object{}
	for status, about := range map[string]string{
		"200": "Kafka has every record. Some may have been rejected.",
		"400": "No record, an unknown format, a wrong parameter, or a body cut short.",
		"408": "The body came too slowly.",
		"413": "The body, what it unpacks to, or one line is over its limit.",
		"415": "The Content-Encoding is not gzip.",
		"422": "Every record was rejected.",
		"503": "Kafka is down or the pipeline is behind. Send it all again after Retry-After.",
	} {
		responses[status] = openapi.Response(about, "application/json", openapi.Ref("receipt"))
	}
	responses["default"] = object{"description": "A missing or wrong token gets 401 or 403, in plain text."}
	return object{"post": object{
		"operationId": "send_records", "summary": "Send call records", "parameters": labels, "responses": responses,
		"description": "It needs the send token, and a process that runs ingest. A call that is sent twice is billed once.",
		"requestBody": object{"required": true, "description": "Records in any format, gzipped or not, or a form upload of them.", "content": object{"*/*": object{}}},
	}}
}

func receiptSchema() object {
	problem := object{"type": "object", "required": []string{"reason"}, "properties": object{
		"line": openapi.Of("integer", "The line of the body."), "field": openapi.Of("string", "The field at fault."),
		"reason": openapi.Of("string", "What is wrong."), "fix": openapi.Of("string", "What to do."),
	}}
	return object{"type": "object", "required": []string{"read", "accepted", "rejected", "skipped", "rejects"}, "properties": object{
		"error":    problem,
		"source":   openapi.Of("string", "The name that the records are stored under."),
		"format":   openapi.Of("string", "The format that they were read as."),
		"read":     openapi.Of("integer", "Records read: the accepted and the rejected."),
		"accepted": openapi.Of("integer", "Records that are calls."),
		"rejected": openapi.Of("integer", "Records that could not be read as calls."),
		"skipped":  openapi.Of("integer", "Records that are not calls, such as a bridged call's second leg."),
		"rejects":  object{"type": "array", "items": problem, "description": "The first 100 of the rejected."},
		"warnings": object{"type": "array", "items": object{"type": "string"}, "description": "Doubts about the source."},
	}}
}
