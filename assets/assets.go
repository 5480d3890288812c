// Package assets holds what is compiled into the programs: the icons, and the
// demo fleet's personality and roster.
package assets

import "embed"

// Icon is icon.svg drawn at 256 pixels, since Fyne does not scale an SVG's strokes.
//
//go:embed icon.png
var Icon []byte

// Glyphs holds the desktop's own one-colour icons, as icons/NAME.svg.
//
//go:embed icons
var Glyphs embed.FS

// DemoPersonality is the demo fleet's personality, as YAML.
//
//go:embed demo.yaml
var DemoPersonality []byte

// DemoRoster is the demo fleet's radios, as CSV. Those with no profile stand in for other makers'.
//
//go:embed demo-roster.csv
var DemoRoster []byte
