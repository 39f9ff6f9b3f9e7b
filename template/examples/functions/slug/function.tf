output "slug" {
  value = provider::scaffold::slug("My First Widget") # "my-first-widget"
}
