template:
  bootstrap: 5

news:
  cran_dates: false

reference:
  - title: Determinants and permanents
    contents:
      - mdet
      - permanent
      - permanent_minors
      - pair_probabilities
      - pfaffian
      - minors
      - laplace
      - print.gendet_laplace
      - simplex_volume
  - title: The dot operator
    contents: [gendet, inner_product]
  - title: Assignment
    contents: [best_assignment, allowed_pairs, top_assignments, print.gendet_assignment]
  - title: Formulas
    contents:
      - symdet
      - char_poly
      - syminv
      - symbol_matrix
      - n_terms
      - ends_with("gendet_formula")
      - ends_with("gendet_product")
      - gendet_symbols
      - confirm_formula
      - write_formula
      - detguide
  - title: Stored guides, as in SymbolicDeterminants
    contents: [anewdetguide, retrieve]
  - title: Input, options and conditions
    contents: [gendet-package, gendet-input, gendet-options, gendet-conditions, gendet_info]

articles:
  - title: Articles
    navbar: ~
    contents:
      - gendet
      - likelihoods
      - symbolic-determinants
      - permanents
      - dot-operator
      - large-jobs
      - symbolicdeterminants-users
