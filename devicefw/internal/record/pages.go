package record

import (
	"bytes"
	"slices"

	"keywright/devicefw/flash"
)

var erasedPage = bytes.Repeat([]byte{flash.Erased}, flash.PageSize)

// PagesFor is how many pages a number of bytes takes.
func PagesFor(size int) int { return (size + flash.PageSize - 1) / flash.PageSize }

// ReadAll returns the start of a device.
func ReadAll(device flash.Device, size int) ([]byte, error) {
	if size < 0 || size > device.Pages()*flash.PageSize {
		return nil, ErrDamaged
	}
	contents := make([]byte, size)
	for at := 0; at < size; at += flash.PageSize {
		end := min(size, at+flash.PageSize)
		if err := device.Read(flash.Page(at/flash.PageSize), contents[at:end]); err != nil {
			return nil, err
		}
	}
	return contents, nil
}

// WriteAll durably writes erased pages.
func WriteAll(device flash.Device, page flash.Page, data []byte) error {
	for chunk := range slices.Chunk(data, flash.PageSize) {
		if err := device.Write(page, chunk); err != nil {
			return err
		}
		page++
	}
	return device.Sync()
}

// Erase durably erases those of a run of pages that hold anything.
func Erase(device flash.Device, first flash.Page, pages int) error {
	contents := make([]byte, flash.PageSize)
	changed := false
	defer clear(contents)
	for page := first; page < first+flash.Page(pages); page++ {
		if err := device.Read(page, contents); err != nil {
			return err
		}
		if !bytes.Equal(contents, erasedPage) {
			if err := device.Erase(page); err != nil {
				return err
			}
			changed = true
		}
	}
	if !changed {
		return nil
	}
	return device.Sync()
}
