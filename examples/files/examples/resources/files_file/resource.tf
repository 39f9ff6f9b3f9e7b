resource "files_file" "greeting" {
  path    = "hello.txt"
  content = "Hello.\n"
}

resource "files_file" "magic" {
  path           = "magic.bin"
  content_base64 = "yv66vg=="
  mode           = "0600"
}

# Takes over a file from the hashicorp/local provider without rewriting it.
moved {
  from = local_file.greeting
  to   = files_file.greeting
}
