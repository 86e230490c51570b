"""Each use case of the desk as a form: its fields, its roles, and the request or report that it stands for."""
