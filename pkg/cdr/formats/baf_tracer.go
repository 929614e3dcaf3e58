package formats

import "fmt"

// The structures that are not calls.
const (
	clockChange = "9000"
	fileStart   = "9013"
	fileEnd     = "9014"
	hourlyAudit = "9102"
)

func (b *bafReader) startFile(r *bafFields) {
	if b.tracing > 0 {
		r.doubt("a file's start (9013) with no end (9014) to the file before it", "check that all of that file was copied")
	}
	b.tracing = 1
}

// endFile checks the count of records. One writer counts the start and end records too; it is not known that all do.
func (b *bafReader) endFile(r *bafFields) {
	// The count of records has seven digits and that of blocks five. Decoders differ on which comes first.
	offset := 36
	if len(r.bytes) > 38 && r.bytes[38]&0xF == signGood {
		offset = 39
	}
	digits, found := r.digits("record count", offset, 7), b.tracing
	count, started := int64(valueOf(digits)), found > 0
	if b.tracing = 0; !started {
		found = b.lines.Line
	}
	switch {
	case digits == "" || count == found || count == found-2:
	case started:
		r.fail("record count", fmt.Sprintf("the end record (9014) counts %d records, where the file has %d with its start and end", count, found),
			"copy the file again; the records that are there have been read")
	default:
		r.doubt("a file's end (9014) with no start (9013), and a count that differs from the records before it",
			"check that the rest of the file was read too")
	}
}
