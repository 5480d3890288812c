// Package reporting gathers the records for each report. Package report sets them out.
package reporting
