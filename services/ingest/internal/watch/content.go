package watch

import (
	"errors"
	"io"
	"os"

	"github.com/cespare/xxhash/v2"

	"tollgate.example/tollgate/internal/files/packed"
	"tollgate.example/tollgate/pkg/fault"
)

// headSize reaches past a header into the first records.
const headSize = 1024

var errChanged = errors.New("the file changed while it was being read")

// A content is what a file holds, unpacked, so that it is the same after the file is compressed.
type content struct {
	file *os.File
	size int64
	// compression is nil for a file that is read as it is.
	compression *packed.Compression
	// damaged says that the compressed data goes no further than size.
	damaged bool
	head    uint64
}

func compressionOf(file *os.File) *packed.Compression {
	var head [packed.HeadSize]byte
	n, _ := file.ReadAt(head[:], 0) // a file may be shorter, and any other error comes again when it is read
	return packed.CompressionOf(string(head[:n]))
}

func newContent(file *os.File, size int64) (*content, error) {
	c := &content{file: file, size: size, compression: compressionOf(file)}
	if c.compression != nil {
		most := packed.Most(size)
		unpacked, err := c.from(0)
		if c.size = 0; err == nil {
			c.size, err = io.Copy(io.Discard, io.LimitReader(unpacked, most))
		}
		if c.damaged = err != nil; c.size == most {
			return nil, fault.Fault{Problem: "unpacks to over 200 times its size, as call records never do", Fix: "unpack it first if it is sound"}
		}
	}
	if c.size < headSize {
		return c, nil
	}
	var err error
	c.head, err = c.sum(0, headSize)
	return c, err
}

func (c *content) from(offset int64) (io.Reader, error) {
	if c.compression == nil {
		return io.NewSectionReader(c.file, offset, 1<<62), nil
	}
	unpacked, err := c.compression.Open(io.NewSectionReader(c.file, 0, 1<<62))
	if err == nil {
		_, err = io.CopyN(io.Discard, unpacked, offset)
	}
	return unpacked, err
}

// between returns some of the content. A file that has since shrunk gives an error, never a false end.
func (c *content) between(start, end int64) io.Reader {
	source, err := c.from(start)
	return &exactly{source, end - start, err}
}

type exactly struct {
	source io.Reader
	left   int64
	err    error
}

func (e *exactly) Read(p []byte) (n int, _ error) {
	if e.left == 0 {
		return 0, io.EOF
	}
	if e.err == nil {
		n, e.err = e.source.Read(p[:min(int64(len(p)), e.left)])
	}
	if e.left -= int64(n); e.err == nil || e.left == 0 {
		return n, nil
	}
	if errors.Is(e.err, io.EOF) {
		e.err = errChanged
	}
	return n, e.err
}

func (c *content) sum(start, end int64) (uint64, error) {
	digest := xxhash.New()
	_, err := io.Copy(digest, c.between(start, end))
	return digest.Sum64(), err
}

// A cursor has hashed the content before its offset. A copy of it goes on by itself.
type cursor struct {
	offset int64
	digest xxhash.Digest
}

func start() cursor { return cursor{digest: *xxhash.New()} }

func (k *cursor) place() place { return place{k.offset, k.digest.Sum64()} }

// advance moves to an offset, in a source that is where the cursor is.
func (k *cursor) advance(source io.Reader, to int64) error {
	n, err := io.CopyN(&k.digest, source, to-k.offset)
	k.offset += n
	return err
}

// headAt is the Head of a mark at an offset.
func (c *content) headAt(offset int64) uint64 {
	if offset < headSize {
		return 0
	}
	return c.head
}
