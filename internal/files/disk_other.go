//go:build !unix

package files

import (
	"path/filepath"
	"strings"
)

// diskOf is a path's drive letter or share.
func diskOf(path string) string {
	path, err := filepath.Abs(path)
	if err != nil {
		return ""
	}
	return strings.ToUpper(filepath.VolumeName(path))
}
