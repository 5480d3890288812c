// Package version holds the release number that all three programs show.
package version

// Number is that of FyneApp.toml, unless the linker sets another.
var Number = "0.3.0"
