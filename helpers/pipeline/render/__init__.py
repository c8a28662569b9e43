"""An executed notebook as HTML, PDF, tables and figures."""
