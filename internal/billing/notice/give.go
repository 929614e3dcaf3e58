// Package notice gives blocking notices, and lists how each group's stands.
package notice

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"tollgate.example/tollgate/internal/files/safefile"
	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/blocking"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
)

// An Order says how to give a notice.
type Order struct {
	// Dir is the carrier folder.
	Dir string
	Day calendar.Date
	// Out is the file for the letter, if any.
	Out string
	// Draft records nothing. Force does without evidence.
	Draft, Force bool
}

// Give writes a group's letter, to a file or else to w, and then records the notice: a notice on
// record with no letter would lead to charges that nobody was told of. s is the status on the order's day.
// For the day of a notice already on record, it only writes the letter again.
func Give(folder *carrier.Folder, s *blocking.Status, order Order, w io.Writer) (recorded bool, err error) {
	again := s.State == blocking.Sent
	if s.State != blocking.Due && !again {
		s.Evidence = nil // it is that of an earlier notice
	}
	letter, err := blocking.Letter(folder, s, order.Day)
	if err != nil {
		return false, err
	}
	if !again {
		if err := mayGive(s.Group, order.Day); err != nil {
			return false, err
		}
		if len(s.Evidence) == 0 && !order.Force {
			return false, fmt.Errorf("no excessive hour supports a notice for %s on %s; see 'tollgate blocking status', or add --force if the evidence is elsewhere", s.Group, order.Day)
		}
	}
	if !again && !order.Draft {
		if err := sheet.CheckWritable(filepath.Join(order.Dir, carrier.NoticesFile)); err != nil {
			return false, err
		}
	}
	if order.Out == "" {
		_, err = io.WriteString(w, letter)
	} else if err = safefile.Write(order.Out, 0o644, []byte(letter)); err != nil {
		err = fmt.Errorf("writing %s: %w", order.Out, err)
	}
	if err != nil || again || order.Draft {
		return false, err
	}
	if err := record(order.Dir, s.Group.String(), order.Day); err != nil {
		return false, fmt.Errorf("the notice was not recorded, so do not send the letter yet: %w", err)
	}
	return true, nil
}

func mayGive(g *carrier.TrunkGroup, day calendar.Date) error {
	for _, n := range g.Notices {
		if n.Ordered == 0 || n.Ordered > day {
			return fmt.Errorf("%s already has the notice of %s (%s:%d); for its letter, add --on %[2]s", g, n.Notified, carrier.NoticesFile, n.Line)
		}
	}
	return nil
}

func record(dir, group string, day calendar.Date) error {
	// The folder itself is locked, since the file is replaced.
	lock := flock.New(dir, flock.SetFlag(os.O_RDONLY))
	if err := lock.Lock(); err != nil {
		return err
	}
	defer lock.Close()
	// Someone may have given the same notice since the folder was read.
	folder, err := carrier.Load(os.DirFS(dir))
	if err != nil {
		return err
	}
	g, err := folder.FindTrunkGroup(group)
	if err == nil {
		err = mayGive(g, day)
	}
	if err != nil {
		return err
	}
	path, mode := filepath.Join(dir, carrier.NoticesFile), fs.FileMode(0o644)
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if info, err := os.Stat(path); err == nil {
		mode = info.Mode().Perm()
	}
	file, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if file, err = carrier.AddNotice(file, g, day); err != nil {
		return err
	}
	return safefile.Write(path, mode, file)
}
