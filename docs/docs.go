// Package docs is the manual, which the desktop program carries so that it can be read offline.
package docs

import "embed"

// Pages holds each page as NAME.md.
//
//go:embed *.md
var Pages embed.FS
