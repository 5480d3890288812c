//go:build !linux

package testkit

func hasRoomInMemory() bool { return false }
