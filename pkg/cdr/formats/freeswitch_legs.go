package formats

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/cdr"
)

// bLegs finds the rows that another row names as its bleg_uuid. Nothing else marks a B leg, and
// either leg may be written first, so it looks ahead as well as back.
type bLegs struct {
	// These hold the rows that name a B leg, by its uuid.
	recent, older map[string]legRow
	scanned       int64
}

// A legRow is the cells of a row in one of the usual templates.
type legRow []string

func (row legRow) cell(column int) string { return text.Literal(row[column-1]) }

// at returns the face of the clock in a column, and whether its seconds were cut off.
func (row legRow) at(column int) (at cdr.Instant, coarse bool) {
	parsed, _ := text.ParseTime(row.cell(column)) // a bad time is reported when its row is read
	return cdr.At(parsed.Wall), !parsed.HasSeconds
}

func (row legRow) beganBefore(other legRow) bool {
	own, _ := row.at(fsStart)
	others, _ := other.at(fsStart)
	return cmp.Or(cmp.Compare(own, others), cmp.Compare(row.cell(fsUUID), other.cell(fsUUID))) < 0
}

// outlives returns how long a leg lasted after another, or zero if they ended together.
func (row legRow) outlives(other legRow) cdr.Instant {
	own, coarse := row.at(fsEnd)
	others, _ := other.at(fsEnd)
	if after := own - others; after > slack && (!coarse || after > minute) {
		return after
	}
	return 0
}

// lengthened returns a copy of the row that ends when a longer leg does.
func (row legRow) lengthened(longer legRow) legRow {
	more := longer.outlives(row) / second
	row = slices.Clone(row)
	row[fsEnd-1] = longer[fsEnd-1]
	for _, column := range []int{fsEnd + 1, fsEnd + 2} {
		if seconds, err := strconv.ParseInt(row.cell(column), 10, 64); err == nil {
			row[column-1] = strconv.FormatInt(seconds+int64(more), 10)
		}
	}
	return row
}

// callOf returns the row to bill in place of the one being read, or nil if that one is a call itself.
//
// A B leg is part of its A leg's call. One that outlives its A leg was transferred: to a number of its own it is
// a call of its own, and to the same number it shows how long the call really held its trunk.
func (b *bLegs) callOf(s *source) legRow {
	b.scan(s)
	return b.standIn(s.cells, 0)
}

func (b *bLegs) standIn(row legRow, depth int) legRow {
	const longestChain = 16
	aLeg := b.namer(row.cell(fsUUID))
	switch {
	case aLeg == nil || depth > longestChain:
		return nil
	case aLeg.cell(fsUUID) == row.cell(fsBLeg) && row.beganBefore(aLeg):
		return nil // where two legs name each other, the A leg is the one that began first
	}
	if first := b.standIn(aLeg, depth+1); first != nil {
		aLeg = first
	}
	switch {
	case row.outlives(aLeg) == 0:
		return aLeg
	case sameNumber(row.cell(fsCalled), aLeg.cell(fsCalled)):
		return aLeg.lengthened(row)
	}
	return nil
}

// sameNumber reports whether two numbers differ only in a prefix, such as the 9 or the 1 that a dial plan adds or strips.
func sameNumber(a, b string) bool {
	n := min(len(a), len(b), 10)
	return a == b || n >= 7 && a[len(a)-n:] == b[len(b)-n:]
}

func (b *bLegs) namer(uuid string) legRow {
	if row, ok := b.recent[uuid]; ok {
		return row
	}
	return b.older[uuid]
}

// scan notes the row being read, and those in a window ahead of it.
func (b *bLegs) scan(s *source) {
	const window, most = 128 << 10, 20_000
	if b.recent == nil || len(b.recent) > most {
		b.older, b.recent = b.recent, map[string]legRow{}
	}
	b.note(s.cells)
	ahead := s.lines.Peek(window)
	if b.scanned >= s.lines.Offset+int64(len(ahead)) {
		return
	}
	ahead = ahead[max(b.scanned-s.lines.Offset, 0):]
	b.scanned = max(b.scanned, s.lines.Offset)
	var cells []string
	for line := range strings.Lines(ahead) {
		cells, _ = text.Split(cells[:0], text.UTF8(strings.TrimRight(line, "\r\n")), s.next.Separator)
		b.note(cells)
		if strings.HasSuffix(line, "\n") || len(line) > window/2 {
			b.scanned += int64(len(line))
		}
	}
}

// note keeps a row that names a B leg. Of several that name one, the first to begin placed it.
func (b *bLegs) note(row legRow) {
	if len(row) < fsLeast || row.cell(fsBLeg) == "" || row.cell(fsBLeg) == row.cell(fsUUID) {
		return
	}
	known := b.recent[row.cell(fsBLeg)]
	if known != nil && (known.cell(fsUUID) == row.cell(fsUUID) || known.beganBefore(row)) || !isFreeSWITCHUsual(row) {
		return
	}
	// A copy, so that the buffers behind these rows are not held.
	kept := legRow(strings.Split(strings.Join(row, "\n"), "\n"))
	b.recent[kept.cell(fsBLeg)] = kept
}
