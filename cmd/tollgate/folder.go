package main

import (
	"fmt"
	"os"

	"tollgate.example/tollgate/pkg/carrier"
)

// loadFolder reads the carrier folder that --config names.
func loadFolder(dir string) (*carrier.Folder, error) {
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return nil, fmt.Errorf("%s is not a folder; name a carrier folder, or start one with 'tollgate init'", dir)
	}
	folder, err := carrier.Load(os.DirFS(dir))
	if err != nil {
		return nil, fmt.Errorf("the carrier folder %s has faults:\n%w", dir, err)
	}
	return folder, nil
}
