// Package jobs starts and advances the work that replaces keys in a whole fleet:
// rotations, losses and compromises.
package jobs
