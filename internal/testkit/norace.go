//go:build !race

package testkit

// UnderRaceDetector is for tests that would take too long there at their full size.
const UnderRaceDetector = false
