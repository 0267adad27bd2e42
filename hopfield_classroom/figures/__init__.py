"""Still and live figures, their controls, and the JavaScript behind those."""
