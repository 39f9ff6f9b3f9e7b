data "files_directory" "root" {
  path = "."
}

output "subdirectories" {
  value = [for entry in data.files_directory.root.entries : entry.name if entry.directory]
}
