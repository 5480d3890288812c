// Package vaults looks after the vault itself: its officers, recovery sheet, backups, restores and repairs.
package vaults
