// Package keys brings keys into the vault, edits them, and exports them.
package keys
