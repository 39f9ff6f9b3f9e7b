terraform {
  required_providers {
    scaffold = {
      source = "your-namespace/scaffold"
    }
  }
}

provider "scaffold" {
  directory = "${path.root}/.widgets"
}
