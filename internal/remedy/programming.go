package remedy

// ProgramInCPS is for a radio that takes no personality from Keywright.
const ProgramInCPS Remedy = "print a programming sheet, and enter it in the maker's software"
