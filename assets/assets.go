// Package assets holds what is compiled into the programs: the icon, and the
// demo fleet's personality and roster.
package assets

import _ "embed"

// Icon is Keywright's icon, as SVG.
//
//go:embed icon.svg
var Icon []byte

// DemoPersonality is the demo fleet's personality, as YAML.
//
//go:embed demo.yaml
var DemoPersonality []byte

// DemoRoster is the demo fleet's radios, as CSV.
//
//go:embed demo-roster.csv
var DemoRoster []byte
