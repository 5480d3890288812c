package flash

import (
	"errors"
	"fmt"
	"io"
	"os"
)

func checkRange(d Device, page Page) error {
	if page < 0 || int(page) >= d.Pages() {
		return fmt.Errorf("flash has no page %d", page)
	}
	return nil
}

// File is flash kept in a file or on a block device. A file grows as it is
// written, and what lies past its end counts as erased.
type File struct {
	file  *os.File
	pages int
}

// OpenFile opens or creates flash of a given size.
func OpenFile(path string, pages int) (*File, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
	return &File{file: file, pages: pages}, err
}

// Close closes the file.
func (f *File) Close() error { return f.file.Close() }

// Pages implements Device.
func (f *File) Pages() int { return f.pages }

// Read implements Device.
func (f *File) Read(page Page, p []byte) error {
	if err := checkRange(f, page); err != nil {
		return err
	}
	n, err := f.file.ReadAt(p, int64(page)*PageSize)
	if errors.Is(err, io.EOF) {
		copy(p[n:], erasedPage)
		return nil
	}
	return err
}

// end returns the first page that the file does not hold whole.
func (f *File) end() (Page, error) {
	size, err := f.file.Seek(0, io.SeekEnd)
	return Page(size / PageSize), err
}

func (f *File) put(page Page, p []byte) error {
	whole := append(append(make([]byte, 0, PageSize), p...), erasedPage[len(p):]...)
	defer clear(whole)
	_, err := f.file.WriteAt(whole, int64(page)*PageSize)
	return err
}

// Write implements Device.
func (f *File) Write(page Page, p []byte) error {
	if err := checkRange(f, page); err != nil {
		return err
	}
	end, err := f.end()
	if err != nil {
		return err
	}
	for gap := end; gap < page; gap++ {
		if err := f.put(gap, nil); err != nil {
			return err
		}
	}
	return f.put(page, p)
}

// Erase implements Device.
func (f *File) Erase(page Page) error {
	if err := checkRange(f, page); err != nil {
		return err
	}
	end, err := f.end()
	if err != nil || page > end {
		return err
	}
	return f.put(page, nil)
}

// Sync implements Device.
func (f *File) Sync() error { return f.file.Sync() }

// Region returns part of a device, numbered from 0.
func Region(d Device, first Page, pages int) Device {
	return region{Device: d, first: first, pages: pages}
}

type region struct {
	Device
	first Page
	pages int
}

func (r region) Pages() int { return r.pages }

func (r region) Read(page Page, p []byte) error {
	if err := checkRange(r, page); err != nil {
		return err
	}
	return r.Device.Read(r.first+page, p)
}

func (r region) Write(page Page, p []byte) error {
	if err := checkRange(r, page); err != nil {
		return err
	}
	return r.Device.Write(r.first+page, p)
}

func (r region) Erase(page Page) error {
	if err := checkRange(r, page); err != nil {
		return err
	}
	return r.Device.Erase(r.first + page)
}
