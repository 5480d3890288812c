// Package programming does what only a Keywright radio takes: personalities, firmware,
// passwords and module settings. It also keeps the vault's personalities and packages.
package programming
