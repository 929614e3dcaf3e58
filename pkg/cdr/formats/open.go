package formats

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"

	"tollgate.example/tollgate/internal/files/text"
)

// Call records pack to about a tenth, and hardly ever to a hundredth.
const (
	mostRatio = 200
	ratioFree = 8 << 20
)

// open takes off the packing and the encoding.
func (s *source) open(r io.Reader) error {
	s.lines = text.NewLines(r, s.opts.MaxLine)
	if from := s.opts.From; from.Offset > 0 {
		s.lines.Offset, s.lines.Line, s.lines.Growing = from.Offset, from.Line, s.opts.Growing
		return nil
	}
	s.next = Position{}
	if strings.HasPrefix(s.lines.Peek(2), "\x1f\x8b") {
		s.resumable = false
		s.lines = text.NewLines(&unpacker{source: s, packed: s.lines}, s.opts.MaxLine)
	}
	var recoded bool
	s.lines, recoded = text.Decode(s.lines)
	s.resumable = s.resumable && !recoded
	s.lines.Growing = s.opts.Growing
	if kind := text.Binary(s.lines.Peek(8)); kind != "" {
		return s.fault(0, "is "+kind, "save or unpack it as CSV")
	}
	return nil
}

// An unpacker reads gzip, and refuses a bomb.
type unpacker struct {
	*source
	packed *text.Lines
	gzip   *gzip.Reader
	size   int64
}

func (u *unpacker) Read(p []byte) (n int, err error) {
	if u.gzip == nil {
		u.gzip, err = gzip.NewReader(u.packed)
	}
	if err == nil {
		n, err = u.gzip.Read(p)
	}
	u.size += int64(n)
	switch most := u.opts.MaxUnpacked; {
	case most > 0 && u.size > most:
		return 0, limitError{u.fault(0, fmt.Sprintf("unpacks to over %d bytes", most), "send it in smaller parts")}
	case u.size > ratioFree+mostRatio*u.packed.Offset:
		return 0, limitError{u.fault(0, fmt.Sprintf("unpacks to over %d times its size, as call records never do", mostRatio), "unpack it first if it is sound")}
	case err == nil || errors.Is(err, io.EOF):
		return n, err
	case u.packed.Err() != nil:
		return n, u.packed.Err()
	}
	return n, u.fault(0, "the gzip data is damaged or cut short", "copy the file again")
}
