package sheet

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// WorkbookName returns the name that a sheet has when it is kept as a workbook.
func WorkbookName(csvName string) string { return strings.TrimSuffix(csvName, ".csv") + ".xlsx" }

// CheckWritable returns an error if a sheet is kept only as a workbook. A new CSV would be read in its place, and hide its rows.
func CheckWritable(csvPath string) error {
	book := WorkbookName(csvPath)
	if exists(csvPath) || !exists(book) {
		return nil
	}
	return fmt.Errorf("%s is a workbook, which Tollgate does not write to; save it as %s and try again", book, filepath.Base(csvPath))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
