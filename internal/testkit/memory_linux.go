package testkit

import "syscall"

// hasRoomInMemory is false in a container, whose shared memory is often 64 MB.
func hasRoomInMemory() bool {
	const enough = 1 << 30
	var fs syscall.Statfs_t
	return syscall.Statfs(memoryFolder, &fs) == nil && fs.Bavail*uint64(fs.Bsize) >= enough
}
