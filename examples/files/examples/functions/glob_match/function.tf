output "is_image" {
  value = provider::files::glob_match("**/*.{png,svg}", "site/logo.svg") # true
}
