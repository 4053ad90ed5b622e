"""One-pass exchangers of three fluids (Horváth 1977).

Along its own path s from 0 to 1, each fluid obeys dt_i/ds = Σ_j N_ij·(t_j − t_i), where N_ij = kF_ij/W_i.
The fluids are unmixed across their flow.
"""
