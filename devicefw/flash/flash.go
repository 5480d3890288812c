// Package flash is the radio's non-volatile memory: pages that are read,
// written and erased.
package flash

// PageSize is the size of every page, in bytes.
const PageSize = 4096

// Erased is the value of each byte of an erased page.
const Erased = 0xFF

// Page numbers a page, from 0.
type Page int

// Device is flash memory. Writes and erases reach it in the order that they
// are made once Sync separates them, and a power cut may leave any page that
// was changed since the last Sync torn.
type Device interface {
	// Pages is the device's size.
	Pages() int
	// Read fills p, of at most PageSize bytes, from the start of a page.
	Read(page Page, p []byte) error
	// Write programs an erased page with p, of at most PageSize bytes.
	Write(page Page, p []byte) error
	// Erase sets a whole page to Erased.
	Erase(page Page) error
	// Sync returns when all earlier writes and erases are durable.
	Sync() error
}
