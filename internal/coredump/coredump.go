// Package coredump keeps a crash from writing the program's memory, which holds keys, to the disk.
package coredump
