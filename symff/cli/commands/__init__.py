"""The commands, by topic. Each is a function from its options to its output, followed by the
function that declares those options. A module lists the latter in `ADDERS`."""
