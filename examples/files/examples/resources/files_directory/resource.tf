resource "files_directory" "private" {
  path = "private"
  mode = "0700"
}
