data "files_file" "version" {
  path = "VERSION"
}

output "release" {
  value = trimspace(data.files_file.version.content)
}
