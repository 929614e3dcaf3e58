package safefile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// RefuseWorkbook returns an error if a CSV file is absent and a workbook of the same name is there.
// The CSV is read in preference, so making it would hide the workbook's rows.
func RefuseWorkbook(csvPath string) error {
	if _, err := os.Stat(csvPath); !errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	workbook := strings.TrimSuffix(csvPath, ".csv") + ".xlsx"
	if _, err := os.Stat(workbook); err == nil {
		return fmt.Errorf("%s is a workbook, which Tollgate does not write to; save it as %s first", workbook, filepath.Base(csvPath))
	}
	return nil
}
