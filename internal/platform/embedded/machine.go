package embedded

import (
	"errors"
	"fmt"
	"runtime"
	"syscall"

	"golang.org/x/sys/cpu"

	"tollgate.example/tollgate/internal/files/words"
)

// CheckCPU returns an error if the ClickHouse engine cannot run on this processor. It would die without a word.
func CheckCPU() error {
	if runtime.GOARCH == "amd64" && !cpu.X86.HasAVX2 {
		return errors.New("this processor lacks AVX2, which the embedded ClickHouse needs; " +
			"give a virtual machine its host's CPU type, or use a ClickHouse of your own with --clickhouse")
	}
	return nil
}

// leastRoom is about what one insert or one batch needs.
const leastRoom = 8 << 20

// A Disk is the one that holds a folder.
type Disk struct {
	Dir        string
	Free, Size int64
	// NoInodes says that it can take no more files, whatever its free space.
	NoInodes bool
}

// DiskOf measures the disk under a folder.
func DiskOf(dir string) (Disk, error) {
	var fs syscall.Statfs_t
	if err := syscall.Statfs(dir, &fs); err != nil {
		return Disk{}, fmt.Errorf("measuring the disk under %s: %w", dir, err)
	}
	block := int64(fs.Bsize) //nolint:unconvert // its type differs between systems
	return Disk{Dir: dir, Free: int64(fs.Bavail) * block, Size: int64(fs.Blocks) * block, NoInodes: fs.Files > 0 && fs.Ffree == 0}, nil
}

// Full returns an error if the disk has no room to take records.
func (d Disk) Full() error {
	switch {
	case d.NoInodes:
		return fmt.Errorf("the disk under %s is full: it has no inodes left", d.Dir)
	case d.Size > 0 && d.Free < leastRoom:
		return fmt.Errorf("the disk under %s is full: %s kB are free", d.Dir, words.Whole(d.Free/1000))
	}
	return nil
}
