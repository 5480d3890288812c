// Package keying works on the keys of one attached radio: it loads, erases, changes
// over, audits and syncs. It also enrolls a radio, and checks the cable.
package keying
