// Package fleet keeps the roster and the marks of other owners' keys, and audits
// the fleet from its records.
package fleet
