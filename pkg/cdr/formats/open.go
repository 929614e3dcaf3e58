package formats

import (
	"errors"
	"fmt"
	"io"

	"tollgate.example/tollgate/internal/files/packed"
	"tollgate.example/tollgate/internal/files/text"
)

// mostLayers is how many compressions and archives may lie one inside another.
const mostLayers = 5

// A meter holds every layer of one source to the limits on unpacking.
type meter struct {
	// outermost has counted the packed bytes that have been read.
	outermost *text.Lines
	// unpacked is the bytes that have come out of each layer, over all the files of an archive.
	unpacked [mostLayers]int64
	members  int
}

// open takes off the compression.
func (s *source) open(r io.Reader) error {
	s.lines = text.NewLines(r, s.opts.MaxLine)
	if from := s.opts.From; from.Offset > 0 {
		s.lines.Offset, s.lines.Line = from.Offset, from.Line
		return nil
	}
	s.next = Position{}
	if s.meter == nil {
		s.meter = &meter{outermost: s.lines}
	}
	for {
		compression := packed.CompressionOf(s.lines.Peek(packed.HeadSize))
		if compression == nil {
			return nil
		}
		if err := s.enterLayer(); err != nil || s.opts.Growing {
			return err
		}
		from := s.lines
		s.lines = text.NewLines(s.unpack(compression.Name, func() (io.Reader, error) { return compression.Open(from) }), s.opts.MaxLine)
	}
}

// decode takes off the encoding of a source that is text.
func (s *source) decode() error {
	if s.opts.From.Offset > 0 || s.opts.Format == "baf" || isBAF(s.lines.Peek(2*longestRecord)) {
		return nil
	}
	var recoded bool
	s.lines, recoded = text.Decode(s.lines)
	s.resumable = s.resumable && !recoded
	if kind := text.Binary(s.lines.Peek(8)); kind != "" {
		return s.fault(0, "is "+kind, "save it as CSV or .xlsx, or pack it with zip or gzip")
	}
	return nil
}

func (s *source) enterLayer() error {
	s.resumable = false
	if s.layers++; s.layers > mostLayers {
		return limitError{s.fault(0, fmt.Sprintf("is packed more than %d times over", mostLayers), "unpack it first if it is sound")}
	}
	return nil
}

// unpack returns what comes out of the layer that was last entered. open is called at the first read.
func (s *source) unpack(kind string, open func() (io.Reader, error)) io.Reader {
	return &unpacker{source: s, kind: kind, open: open, packed: s.lines, size: &s.meter.unpacked[s.layers-1]}
}

// An unpacker reads one layer, and refuses a bomb.
type unpacker struct {
	*source
	kind     string
	open     func() (io.Reader, error)
	packed   *text.Lines
	unpacked io.Reader
	size     *int64
}

func (u *unpacker) Read(p []byte) (n int, err error) {
	if u.unpacked == nil {
		u.unpacked, err = u.open()
	}
	if err == nil {
		n, err = u.unpacked.Read(p)
	}
	*u.size += int64(n)
	if over := u.checkUnpacked(*u.size); over != nil {
		return 0, over
	}
	if err == nil || errors.Is(err, io.EOF) {
		return n, err
	}
	return n, u.damaged(u.kind, u.packed)
}

func (s *source) checkUnpacked(size int64) error {
	switch most := s.opts.MaxUnpacked; {
	case most > 0 && size > most:
		return limitError{s.fault(0, fmt.Sprintf("unpacks to over %d bytes", most), "send it in smaller parts")}
	case size > packed.Most(s.meter.outermost.Offset):
		return limitError{s.fault(0, fmt.Sprintf("unpacks to over %d times its size, as call records never do", packed.MostRatio),
			"unpack it first if it is sound")}
	}
	return nil
}

// damaged explains why a layer cannot be unpacked. The cause may lie in the layer around it.
func (s *source) damaged(kind string, from *text.Lines) error {
	if err := from.Err(); err != nil {
		return err
	}
	return s.fault(0, "the "+kind+" data is damaged or cut short", "copy the file again")
}
