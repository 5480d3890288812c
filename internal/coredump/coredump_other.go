//go:build !unix

package coredump

// Disable does nothing. On Windows the Go runtime keeps its crashes from Windows Error Reporting.
func Disable() {}
