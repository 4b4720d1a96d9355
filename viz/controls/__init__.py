"""The toolbar and the sidebar, as Solara components."""
