// Package importing tells what kind of file the officer has brought, and previews a
// table's columns. The imports of keys, radios and channels share it.
package importing
