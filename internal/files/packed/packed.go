// Package packed knows the ways in which files of call records are compressed and gathered.
package packed

import (
	"compress/bzip2"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// Call records pack to about a tenth, and hardly ever to a hundredth.
const (
	MostRatio = 200
	ratioFree = 8 << 20
)

// Most returns the most bytes that a packed size may honestly unpack to.
func Most(size int64) int64 { return ratioFree + MostRatio*size }

// A Compression is a way of packing one stream.
type Compression struct {
	Name      string
	extension string
	starts    func(head string) bool
	// Open returns the unpacked stream. It needs no closing.
	Open func(io.Reader) (io.Reader, error)
}

// HeadSize is how much of a file CompressionOf needs.
const HeadSize = 10

// mostWindow is the memory that the zstd command itself allows a file unless told otherwise.
const mostWindow = 128 << 20

var compressions = []Compression{
	{"gzip", ".gz", isGzip, func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) }},
	{"bzip2", ".bz2", isBzip2, func(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }},
	{"zstd", ".zst", isZstd, func(r io.Reader) (io.Reader, error) {
		// With a concurrency of one, the decoder starts no goroutine.
		return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(mostWindow))
	}},
}

func isGzip(head string) bool { return strings.HasPrefix(head, "\x1f\x8b") }

// isBzip2 also looks for the mark of a block or of the end, since text can start with BZh.
func isBzip2(head string) bool {
	return len(head) >= HeadSize && head[:3] == "BZh" && (head[4:10] == "1AY&SY" || head[4:10] == "\x17rE8P\x90")
}

// isZstd also knows the skippable frame that pzstd starts with.
func isZstd(head string) bool {
	return strings.HasPrefix(head, "\x28\xb5\x2f\xfd") || len(head) >= 4 && head[0]&0xf0 == 0x50 && head[1:4] == "\x2a\x4d\x18"
}

// CompressionOf returns how a file that starts with head is compressed, or nil.
func CompressionOf(head string) *Compression {
	for i := range compressions {
		if compressions[i].starts(head) {
			return &compressions[i]
		}
	}
	return nil
}

// TrimExtension returns a name as it was before its file was compressed.
func TrimExtension(name string) string {
	for _, c := range compressions {
		if before, found := strings.CutSuffix(name, c.extension); found {
			return before
		}
	}
	return name
}

var (
	litter    = []string{"lost+found", "__macosx", "thumbs.db", "desktop.ini"}
	checksums = []string{".md5", ".sha1", ".sha256"}
)

// Incidental reports whether a file or folder is one that programs leave beside people's files: it is hidden,
// an editor's copy or lock, or a checksum.
func Incidental(name string) bool {
	name = strings.ToLower(name)
	hidden := strings.HasPrefix(name, ".") && name != "." && name != ".."
	return hidden || strings.HasPrefix(name, "~") || strings.HasSuffix(name, "~") ||
		slices.Contains(litter, name) || slices.Contains(checksums, path.Ext(name))
}
