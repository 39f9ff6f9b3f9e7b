terraform {
  required_providers {
    files = { source = "terrabun/files" }
  }
}

provider "files" {
  root = path.root
}
