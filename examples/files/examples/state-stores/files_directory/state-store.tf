terraform {
  required_providers {
    files = { source = "terrabun/files" }
  }

  state_store "files_directory" {
    provider "files" {}

    path = "states"
  }
}
