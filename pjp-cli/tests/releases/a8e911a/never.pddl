(:visibility (public looking moored tries boat lamp note))
