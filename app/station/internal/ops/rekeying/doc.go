// Package rekeying sets radios up for over-the-air rekeying, and sends or stores its messages.
package rekeying
