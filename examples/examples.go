// Package examples holds the carrier folders that are built into the binary. All in them is made up.
package examples

import (
	"embed"
	"io/fs"
)

//go:embed demo starter
var folders embed.FS

// Demo returns a tandem carrier in two states, with every kind of customer.
func Demo() fs.FS { return folder("demo") }

// Starter returns a small, commented folder for a new user to edit.
func Starter() fs.FS { return folder("starter") }

func folder(name string) fs.FS {
	sub, err := fs.Sub(folders, name)
	if err != nil {
		panic(err)
	}
	return sub
}
