// Package vaults looks after the vault itself: its officers, recovery sheet, backups and restores.
package vaults
