package formats

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/packed"
	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/internal/files/workbook"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
)

const (
	mostMembers = 100_000
	// A zip lists its files at its end, so it must be kept whole: in memory up to this size, and then in a scratch file.
	zipInMemory = 8 << 20

	tarMarkAt   = 257
	tarMark     = "ustar"
	zipFileMark = "PK\x03\x04"
	flagLocked  = 1
)

// An archive is a source that holds several: a zip, a tar or a workbook.
type archive struct {
	*source
	formats []string
	// unread are the faults of the members that could not be read to their ends.
	unread []fault.Fault
}

// archiveReader returns the function that reads a source, if that is an archive.
func (s *source) archiveReader() func(*archive) error {
	if s.opts.From.Offset > 0 {
		return nil
	}
	head := s.lines.Peek(tarMarkAt + len(tarMark) + 1)
	switch mark := head[min(len(head), tarMarkAt):]; {
	case strings.HasPrefix(head, zipFileMark), strings.HasPrefix(head, "PK\x05\x06"):
		return (*archive).readZip
	case strings.HasPrefix(mark, tarMark+"\x00"), strings.HasPrefix(mark, tarMark+" ") && strings.Contains(head[:tarMarkAt], "\x00"):
		return (*archive).readTar
	}
	return nil
}

// readArchive reads every member that it can. Its fault is that of the first which it cannot.
func (s *source) readArchive(read func(*archive) error) error {
	if err := s.enterLayer(); err != nil || s.opts.Growing {
		return err
	}
	a, before := &archive{source: s}, s.meter.members
	err := read(a)
	s.next.Format = strings.Join(a.formats, ", ")
	if err == nil && s.meter.members == before {
		s.warn("", "is empty", "")
	}
	if err == nil && len(a.unread) > 0 {
		first := a.unread[0]
		if a.unread = a.unread[1:]; len(a.unread) > 0 {
			first.Problem += " (the warnings name " + words.Plural(int64(len(a.unread)), "more file") + " that cannot be read)"
		}
		err = first
	}
	for _, f := range a.unread {
		s.sink.Warn(f)
	}
	return err
}

// member returns the source for a file in the archive, or nil for one that is passed over.
func (a *archive) member(name string) (*source, error) {
	if a.meter.members++; a.meter.members > mostMembers {
		return nil, limitError{a.fault(0, fmt.Sprintf("holds over %d files", mostMembers), "send it in smaller parts")}
	}
	name = strings.TrimPrefix(path.Clean("/"+strings.ReplaceAll(text.UTF8(name), `\`, "/")), "/")
	if slices.ContainsFunc(strings.Split(name, "/"), packed.Incidental) {
		return nil, nil
	}
	name = printableName(name)
	opts := a.opts
	if a.opts.Member != nil {
		opts = a.opts.Member(name)
		opts.Placeholder, opts.PairAll, opts.MaxUnpacked = a.opts.Placeholder, a.opts.PairAll, a.opts.MaxUnpacked
		opts.MaxLine, opts.StopAtMaxLine = a.opts.MaxLine, a.opts.StopAtMaxLine
	}
	return a.inner(name, opts), nil
}

func (a *archive) inner(name string, opts Options) *source {
	opts.Name = a.opts.Name + "/" + name
	return &source{opts: opts, sink: a.sink, lines: a.lines, meter: a.meter, layers: a.layers}
}

// printableName keeps a name that someone else chose to one short line.
func printableName(name string) string {
	name = strings.ToValidUTF8(name[max(len(name)-cdr.MaxField, 0):], "")
	return strings.Map(func(r rune) rune { return max(r, ' ') }, name)
}

// note takes what came of reading a member. It returns an error only if the archive must be given up.
func (a *archive) note(member *source, err error) error {
	a.skipped += member.skipped
	if format := member.next.Format; format != "" && !slices.Contains(a.formats, format) {
		a.formats = append(a.formats, format)
	}
	f, unreadable := errors.AsType[fault.Fault](err)
	if !unreadable || errors.Is(err, ErrLimit) {
		return err
	}
	a.unread = append(a.unread, f)
	return nil
}

func (a *archive) readMember(name, kind string, open func() (io.Reader, error)) error {
	member, err := a.member(name)
	if member == nil {
		return err
	}
	return a.note(member, member.read(member.unpack(kind, open)))
}

// readTar reads to the end of the source, since archives may have been joined, and a compression's checksum comes last.
func (a *archive) readTar() error {
	for {
		if err := a.readOneTar(); err != nil {
			return err
		}
		for zeros := 1; zeros > 0; a.lines.Discard(zeros) {
			ahead := a.lines.Peek(4096)
			zeros = len(ahead) - len(strings.TrimLeft(ahead, "\x00"))
		}
		if a.lines.Peek(1) == "" {
			return a.lines.Err()
		}
	}
}

// An endlessReader takes the end of its source for damage. A tar reader would take it for the archive's end, which has a mark.
type endlessReader struct{ io.Reader }

func (r endlessReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

func (a *archive) readOneTar() error {
	for files := tar.NewReader(endlessReader{a.lines}); ; {
		header, err := files.Next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return a.damaged("tar", a.lines)
		case header.Typeflag == tar.TypeReg, header.Typeflag == tar.TypeGNUSparse:
			if err := a.readMember(header.Name, "tar", func() (io.Reader, error) { return files, nil }); err != nil {
				return err
			}
		case header.Typeflag == tar.TypeSymlink:
			a.warn("", "holds links, whose files are read only if they are in the archive too", "")
		}
	}
}

func (a *archive) readZip() error {
	whole, size, err := a.keepWhole()
	if err != nil {
		return err
	}
	if file, ok := whole.(io.Closer); ok {
		defer file.Close()
	}
	files, err := zip.NewReader(whole, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return a.fault(0, "is a workbook or a zip archive that is damaged or cut short", "copy the file again")
	}
	if workbook.Is(files) {
		return a.readWorkbook(whole, size, files)
	}
	if slices.ContainsFunc(files.File, func(f *zip.File) bool { return f.Name == "mimetype" || f.Name == "[Content_Types].xml" }) {
		return a.fault(0, "is a document, but not an .xlsx workbook", "save it as CSV or .xlsx")
	}
	for _, file := range files.File {
		if err := a.readZipped(file); err != nil {
			return err
		}
	}
	if !listsFirstFile(files, whole) {
		return a.fault(0, "starts with a file that it does not list, as where zip archives are joined end to end", "send each archive by itself")
	}
	return nil
}

// listsFirstFile reports whether a zip's directory has the file that the source starts with, if any.
func listsFirstFile(files *zip.Reader, whole io.ReaderAt) bool {
	// A file's header ends with the lengths of its name and of its extra field, which follow it.
	var header [30]byte
	if _, err := whole.ReadAt(header[:], 0); err != nil || string(header[:4]) != zipFileMark {
		return true
	}
	start := int64(len(header)) + int64(binary.LittleEndian.Uint16(header[26:])) + int64(binary.LittleEndian.Uint16(header[28:]))
	return slices.ContainsFunc(files.File, func(f *zip.File) bool {
		offset, err := f.DataOffset()
		return err == nil && offset == start
	})
}

func (a *archive) readZipped(file *zip.File) error {
	if file.FileInfo().IsDir() {
		return nil
	}
	if file.Flags&flagLocked == 0 && (file.Method == zip.Store || file.Method == zip.Deflate) {
		return a.readMember(file.Name, "zip", func() (io.Reader, error) { return file.Open() })
	}
	member, err := a.member(file.Name)
	if member == nil {
		return err
	}
	return a.note(member, member.fault(0, "has a password, or is compressed by a method other than Deflate", "unpack it first"))
}

// keepWhole takes in the rest of the source.
func (a *archive) keepWhole() (whole io.ReaderAt, size int64, err error) {
	start, err := io.ReadAll(io.LimitReader(a.lines, zipInMemory))
	if err != nil || len(start) < zipInMemory {
		return bytes.NewReader(start), int64(len(start)), err
	}
	noRoom := func(err error) error {
		return a.fault(0, "cannot be kept while it is unpacked: "+err.Error(), "set TMPDIR to a folder with room")
	}
	file, err := os.CreateTemp("", "tollgate-zip-")
	if err != nil {
		return nil, 0, noRoom(err)
	}
	// With no name, the file and its phone numbers go when it is closed.
	if err = os.Remove(file.Name()); err == nil {
		size, err = io.Copy(file, io.MultiReader(bytes.NewReader(start), a.lines))
	}
	if err != nil {
		_ = file.Close() // nothing in it is wanted
		return nil, 0, cmp.Or(a.lines.Err(), noRoom(err))
	}
	return file, size, nil
}
