// Package line syncs many radios: those on several ports at once, or one after
// another as they are plugged into a keying line.
package line
