output "page" {
  value = provider::files::join_path("site", "blog/", "index.html") # "site/blog/index.html"
}
