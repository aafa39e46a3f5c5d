"""V&V techniques as data, their links to topics, and advice on which to use."""
