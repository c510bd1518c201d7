// The declarations that commit 4835664 shipped, without their comments. Never edit them.

export type Spec =
  | ({
      lab?: "gp";
    } & {
      version?: number | null;
      seed?: number | null;
      problem?:
        | "forrester"
        | "branin"
        | "ackley"
        | "hartmann6"
        | "gp-draw"
        | "duel"
        | "radio"
        | "p1"
        | "two-equilibria"
        | "no-equilibrium"
        | "saddle"
        | "kink"
        | "support-time"
        | "differential"
        | "heat"
        | "formula"
        | "table"
        | "points"
        | "external"
        | {
            kind?:
              | "forrester"
              | "branin"
              | "ackley"
              | "hartmann6"
              | "gp-draw"
              | "duel"
              | "radio"
              | "p1"
              | "two-equilibria"
              | "no-equilibrium"
              | "saddle"
              | "kink"
              | "support-time"
              | "differential"
              | "heat"
              | "formula"
              | "table"
              | "points"
              | "external"
              | null;
            noise_sd?: number | null;
            inputs?: number | string[] | null;
            kernel?: "matern12" | "matern32" | "matern52" | "squared-exponential" | "exponential" | null;
            length_scale?: number | null;
            signal_variance?: number | null;
            free?:
              | (
                  | "attack_range"
                  | "end_speed"
                  | "fixed_vertical"
                  | "intercept_speed"
                  | "launch_delay"
                  | "max_azimuth"
                  | "max_elevation"
                  | "min_agl"
                  | "select_delay"
                  | "track_delay"
                )[]
              | null;
            objective?:
              | "time_to_kill"
              | "survived"
              | "total_time"
              | "kills"
              | "objectives"
              | "lock_to_kill"
              | "time_on_offense"
              | "time_on_defense"
              | "weapons_used"
              | "time_to_lock"
              | "energy"
              | "stick"
              | null;
            attack_range?: number | null;
            end_speed?: number | null;
            fixed_vertical?: number | null;
            intercept_speed?: number | null;
            launch_delay?: number | null;
            max_azimuth?: number | null;
            max_elevation?: number | null;
            min_agl?: number | null;
            select_delay?: number | null;
            track_delay?: number | null;
            horizon?: number | null;
            ending?: "first-kill" | "missiles-finish" | null;
            battery?: number | null;
            units?: number | null;
            per_unit?: boolean | null;
            scenario?: number | null;
            blue_weight?: number | null;
            red_weight?: number | null;
            kappa?: number | null;
            coefficients?: number | null;
            noise?: number | null;
            goal?: "min" | "max" | null;
            variables?:
              | {
                  name?: string;
                  min: number;
                  max: number;
                  player?: number;
                  levels?: number;
                }[]
              | null;
            outputs?: string | string[] | string[] | null;
            file?: string | null;
            decimal?: "auto" | "point" | "comma" | null;
            separator?: "auto" | "comma" | "semicolon" | "tab" | "bar" | "space" | null;
            header?: number | null;
            sheet?: string | null;
            x?: (number | number[])[] | null;
            y?: (number | number[])[] | null;
            noise_variance?: number | (number | number[])[] | null;
            noisy?: boolean | null;
          }
        | null;
      sites?: number | null;
      design?: "hypercube" | "grid" | null;
      repeats?: number | null;
      told?:
        | {
            x: number[];
            y: (number | null)[];
            step?: number;
          }[]
        | null;
      model?: {
        kernel?: "matern12" | "matern32" | "matern52" | "squared-exponential" | "exponential" | null;
        length_scales?: number | (number | null)[] | null;
        shared_length_scale?: boolean | null;
        signal_variance?: number | null;
        noise_variance?: number | null;
        trend?: "zero" | "constant" | "linear" | "quadratic" | null;
        fit?: "fixed" | "mle" | "reml" | "map" | "laplace" | null;
        product?: boolean | null;
        restarts?: number | null;
        priors?: {
          length_scales?:
            | "scaled"
            | "normal"
            | "uniform"
            | {
                kind?: "scaled" | "normal" | "uniform" | null;
                median?: number | null;
                log_sd?: number | null;
                min?: number | null;
                max?: number | null;
              }
            | null;
          signal_variance?:
            | "scaled"
            | "normal"
            | "uniform"
            | {
                kind?: "scaled" | "normal" | "uniform" | null;
                median?: number | null;
                log_sd?: number | null;
                min?: number | null;
                max?: number | null;
              }
            | null;
          noise_variance?:
            | "scaled"
            | "normal"
            | "uniform"
            | {
                kind?: "scaled" | "normal" | "uniform" | null;
                median?: number | null;
                log_sd?: number | null;
                min?: number | null;
                max?: number | null;
              }
            | null;
          mean?:
            | "flat"
            | "normal"
            | {
                kind?: "flat" | "normal" | null;
                mean?: number | null;
                sd?: number | null;
              }
            | null;
        } | null;
      } | null;
      at?: (number | number[])[] | null;
      view?: {
        paths?: number | null;
        truth?: boolean | null;
        through?: number[] | null;
      } | null;
      steps?: number | null;
      output?: number | null;
    })
  | ({
      lab: "optimize";
    } & {
      version?: number | null;
      seed?: number | null;
      problem?:
        | "forrester"
        | "branin"
        | "ackley"
        | "hartmann6"
        | "gp-draw"
        | "duel"
        | "radio"
        | "p1"
        | "two-equilibria"
        | "no-equilibrium"
        | "saddle"
        | "kink"
        | "support-time"
        | "differential"
        | "heat"
        | "formula"
        | "table"
        | "points"
        | "external"
        | {
            kind?:
              | "forrester"
              | "branin"
              | "ackley"
              | "hartmann6"
              | "gp-draw"
              | "duel"
              | "radio"
              | "p1"
              | "two-equilibria"
              | "no-equilibrium"
              | "saddle"
              | "kink"
              | "support-time"
              | "differential"
              | "heat"
              | "formula"
              | "table"
              | "points"
              | "external"
              | null;
            noise_sd?: number | null;
            inputs?: number | string[] | null;
            kernel?: "matern12" | "matern32" | "matern52" | "squared-exponential" | "exponential" | null;
            length_scale?: number | null;
            signal_variance?: number | null;
            free?:
              | (
                  | "attack_range"
                  | "end_speed"
                  | "fixed_vertical"
                  | "intercept_speed"
                  | "launch_delay"
                  | "max_azimuth"
                  | "max_elevation"
                  | "min_agl"
                  | "select_delay"
                  | "track_delay"
                )[]
              | null;
            objective?:
              | "time_to_kill"
              | "survived"
              | "total_time"
              | "kills"
              | "objectives"
              | "lock_to_kill"
              | "time_on_offense"
              | "time_on_defense"
              | "weapons_used"
              | "time_to_lock"
              | "energy"
              | "stick"
              | null;
            attack_range?: number | null;
            end_speed?: number | null;
            fixed_vertical?: number | null;
            intercept_speed?: number | null;
            launch_delay?: number | null;
            max_azimuth?: number | null;
            max_elevation?: number | null;
            min_agl?: number | null;
            select_delay?: number | null;
            track_delay?: number | null;
            horizon?: number | null;
            ending?: "first-kill" | "missiles-finish" | null;
            battery?: number | null;
            units?: number | null;
            per_unit?: boolean | null;
            scenario?: number | null;
            blue_weight?: number | null;
            red_weight?: number | null;
            kappa?: number | null;
            coefficients?: number | null;
            noise?: number | null;
            goal?: "min" | "max" | null;
            variables?:
              | {
                  name?: string;
                  min: number;
                  max: number;
                  player?: number;
                  levels?: number;
                }[]
              | null;
            outputs?: string | string[] | string[] | null;
            file?: string | null;
            decimal?: "auto" | "point" | "comma" | null;
            separator?: "auto" | "comma" | "semicolon" | "tab" | "bar" | "space" | null;
            header?: number | null;
            sheet?: string | null;
            x?: (number | number[])[] | null;
            y?: (number | number[])[] | null;
            noise_variance?: number | (number | number[])[] | null;
            noisy?: boolean | null;
          }
        | null;
      acquisition?: "ei" | "ucb" | "thompson" | null;
      margin?: number | null;
      beta?: number | null;
      batch_rule?: "bucb" | "ucb-pe" | null;
      race?: boolean | null;
      repeats?: number | null;
      points?: number | null;
      initial?: number | null;
      budget?: number | null;
      stop_early?: boolean | null;
      tolerance?: number | null;
      patience?: number | null;
      model?: {
        kernel?: "matern12" | "matern32" | "matern52" | "squared-exponential" | "exponential" | null;
        length_scales?: number | (number | null)[] | null;
        shared_length_scale?: boolean | null;
        signal_variance?: number | null;
        noise_variance?: number | null;
        trend?: "zero" | "constant" | "linear" | "quadratic" | null;
        fit?: "fixed" | "mle" | "reml" | "map" | "laplace" | null;
        product?: boolean | null;
        restarts?: number | null;
        priors?: {
          length_scales?:
            | "scaled"
            | "normal"
            | "uniform"
            | {
                kind?: "scaled" | "normal" | "uniform" | null;
                median?: number | null;
                log_sd?: number | null;
                min?: number | null;
                max?: number | null;
              }
            | null;
          signal_variance?:
            | "scaled"
            | "normal"
            | "uniform"
            | {
                kind?: "scaled" | "normal" | "uniform" | null;
                median?: number | null;
                log_sd?: number | null;
                min?: number | null;
                max?: number | null;
              }
            | null;
          noise_variance?:
            | "scaled"
            | "normal"
            | "uniform"
            | {
                kind?: "scaled" | "normal" | "uniform" | null;
                median?: number | null;
                log_sd?: number | null;
                min?: number | null;
                max?: number | null;
              }
            | null;
          mean?:
            | "flat"
            | "normal"
            | {
                kind?: "flat" | "normal" | null;
                mean?: number | null;
                sd?: number | null;
              }
            | null;
        } | null;
      } | null;
      told?:
        | {
            x: number[];
            y: (number | null)[];
            step?: number;
          }[]
        | null;
      view?: {
        truth?: boolean | null;
        input?: number | null;
        through?: "best" | "next" | null;
        replay?: number | null;
      } | null;
      steps?: number | null;
      output?: number | null;
    })
  | ({
      lab: "kriging-game";
    } & {
      version?: number | null;
      seed?: number | null;
      problem?:
        | "forrester"
        | "branin"
        | "ackley"
        | "hartmann6"
        | "gp-draw"
        | "duel"
        | "radio"
        | "p1"
        | "two-equilibria"
        | "no-equilibrium"
        | "saddle"
        | "kink"
        | "support-time"
        | "differential"
        | "heat"
        | "formula"
        | "table"
        | "points"
        | "external"
        | {
            kind?:
              | "forrester"
              | "branin"
              | "ackley"
              | "hartmann6"
              | "gp-draw"
              | "duel"
              | "radio"
              | "p1"
              | "two-equilibria"
              | "no-equilibrium"
              | "saddle"
              | "kink"
              | "support-time"
              | "differential"
              | "heat"
              | "formula"
              | "table"
              | "points"
              | "external"
              | null;
            noise_sd?: number | null;
            free?:
              | (
                  | "attack_range"
                  | "end_speed"
                  | "fixed_vertical"
                  | "intercept_speed"
                  | "launch_delay"
                  | "max_azimuth"
                  | "max_elevation"
                  | "min_agl"
                  | "select_delay"
                  | "track_delay"
                )[]
              | null;
            objective?:
              | "time_to_kill"
              | "survived"
              | "total_time"
              | "kills"
              | "objectives"
              | "lock_to_kill"
              | "time_on_offense"
              | "time_on_defense"
              | "weapons_used"
              | "time_to_lock"
              | "energy"
              | "stick"
              | null;
            attack_range?: number | null;
            end_speed?: number | null;
            fixed_vertical?: number | null;
            intercept_speed?: number | null;
            launch_delay?: number | null;
            max_azimuth?: number | null;
            max_elevation?: number | null;
            min_agl?: number | null;
            select_delay?: number | null;
            track_delay?: number | null;
            horizon?: number | null;
            ending?: "first-kill" | "missiles-finish" | null;
            battery?: number | null;
            units?: number | null;
            per_unit?: boolean | null;
            scenario?: number | null;
            blue_weight?: number | null;
            red_weight?: number | null;
            kappa?: number | null;
            coefficients?: number | null;
            noise?: number | null;
            goal?: "min" | "max" | null;
            variables?:
              | {
                  name?: string;
                  min: number;
                  max: number;
                  player?: number;
                  levels?: number;
                }[]
              | null;
            outputs?: string | string[] | string[] | null;
            file?: string | null;
            decimal?: "auto" | "point" | "comma" | null;
            separator?: "auto" | "comma" | "semicolon" | "tab" | "bar" | "space" | null;
            header?: number | null;
            sheet?: string | null;
            inputs?: string[] | null;
            noisy?: boolean | null;
          }
        | null;
      nature?: number | null;
      sites?: number | null;
      repeats?: number | null;
      budget?: number | null;
      stop_early?: boolean | null;
      tolerance?: number | null;
      grid?: number | null;
      test?: "posterior" | "paper" | null;
      bootstrap?: number | null;
      told?:
        | {
            x: number[];
            y: (number | null)[];
            step?: number;
          }[]
        | null;
      model?: {
        kernel?: "matern12" | "matern32" | "matern52" | "squared-exponential" | "exponential" | null;
        length_scales?: number | (number | null)[] | null;
        shared_length_scale?: boolean | null;
        signal_variance?: number | null;
        noise_variance?: number | null;
        trend?: "zero" | "constant" | "linear" | "quadratic" | null;
        fit?: "fixed" | "mle" | "reml" | "map" | "laplace" | null;
        product?: boolean | null;
        restarts?: number | null;
        priors?: {
          length_scales?:
            | "scaled"
            | "normal"
            | "uniform"
            | {
                kind?: "scaled" | "normal" | "uniform" | null;
                median?: number | null;
                log_sd?: number | null;
                min?: number | null;
                max?: number | null;
              }
            | null;
          signal_variance?:
            | "scaled"
            | "normal"
            | "uniform"
            | {
                kind?: "scaled" | "normal" | "uniform" | null;
                median?: number | null;
                log_sd?: number | null;
                min?: number | null;
                max?: number | null;
              }
            | null;
          noise_variance?:
            | "scaled"
            | "normal"
            | "uniform"
            | {
                kind?: "scaled" | "normal" | "uniform" | null;
                median?: number | null;
                log_sd?: number | null;
                min?: number | null;
                max?: number | null;
              }
            | null;
          mean?:
            | "flat"
            | "normal"
            | {
                kind?: "flat" | "normal" | null;
                mean?: number | null;
                sd?: number | null;
              }
            | null;
        } | null;
      } | null;
      alpha?: number | null;
      view?: {
        truth?: boolean | null;
        across?: number | null;
        up?: number | null;
        through?: number[] | null;
      } | null;
      steps?: number | null;
    })
  | ({
      lab: "nash";
    } & {
      version?: number | null;
      seed?: number | null;
      problem?:
        | "forrester"
        | "branin"
        | "ackley"
        | "hartmann6"
        | "gp-draw"
        | "duel"
        | "radio"
        | "p1"
        | "two-equilibria"
        | "no-equilibrium"
        | "saddle"
        | "kink"
        | "support-time"
        | "differential"
        | "heat"
        | "formula"
        | "table"
        | "points"
        | "external"
        | {
            kind?:
              | "forrester"
              | "branin"
              | "ackley"
              | "hartmann6"
              | "gp-draw"
              | "duel"
              | "radio"
              | "p1"
              | "two-equilibria"
              | "no-equilibrium"
              | "saddle"
              | "kink"
              | "support-time"
              | "differential"
              | "heat"
              | "formula"
              | "table"
              | "points"
              | "external"
              | null;
            noise_sd?: number | null;
            blue_weight?: number | null;
            red_weight?: number | null;
            horizon?: number | null;
            ending?: "first-kill" | "missiles-finish" | null;
            kappa?: number | null;
            coefficients?: number | null;
            noise?: number | null;
            goal?: "min" | "max" | null;
            variables?:
              | {
                  name?: string;
                  min: number;
                  max: number;
                  player?: number;
                  levels?: number;
                }[]
              | null;
            outputs?: string | string[] | string[] | null;
            file?: string | null;
            decimal?: "auto" | "point" | "comma" | null;
            separator?: "auto" | "comma" | "semicolon" | "tab" | "bar" | "space" | null;
            header?: number | null;
            sheet?: string | null;
            inputs?: string[] | null;
            noisy?: boolean | null;
          }
        | null;
      design?: "grid" | "hypercube" | null;
      levels?: number | null;
      strategies?: number | null;
      criterion?: "probability" | "sur" | "fixed-point" | null;
      race?: boolean | null;
      repeats?: number | null;
      points?: number | null;
      initial?: number | null;
      budget?: number | null;
      stop_early?: boolean | null;
      tolerance?: number | null;
      relaxation?: number | null;
      paths?: number | null;
      outcomes?: number | null;
      simulated?: number | null;
      candidates?: number | null;
      samples?: number | null;
      score?: "box" | "target" | "probability" | null;
      site_noise?: boolean | null;
      model?: {
        kernel?: "matern12" | "matern32" | "matern52" | "squared-exponential" | "exponential" | null;
        length_scales?: number | (number | null)[] | null;
        shared_length_scale?: boolean | null;
        signal_variance?: number | null;
        noise_variance?: number | null;
        trend?: "zero" | "constant" | "linear" | "quadratic" | null;
        fit?: "fixed" | "mle" | "reml" | "map" | "laplace" | null;
        product?: boolean | null;
        restarts?: number | null;
        priors?: {
          length_scales?:
            | "scaled"
            | "normal"
            | "uniform"
            | {
                kind?: "scaled" | "normal" | "uniform" | null;
                median?: number | null;
                log_sd?: number | null;
                min?: number | null;
                max?: number | null;
              }
            | null;
          signal_variance?:
            | "scaled"
            | "normal"
            | "uniform"
            | {
                kind?: "scaled" | "normal" | "uniform" | null;
                median?: number | null;
                log_sd?: number | null;
                min?: number | null;
                max?: number | null;
              }
            | null;
          noise_variance?:
            | "scaled"
            | "normal"
            | "uniform"
            | {
                kind?: "scaled" | "normal" | "uniform" | null;
                median?: number | null;
                log_sd?: number | null;
                min?: number | null;
                max?: number | null;
              }
            | null;
          mean?:
            | "flat"
            | "normal"
            | {
                kind?: "flat" | "normal" | null;
                mean?: number | null;
                sd?: number | null;
              }
            | null;
        } | null;
      } | null;
      told?:
        | {
            x: number[];
            y: (number | null)[];
            step?: number;
          }[]
        | null;
      view?: {
        truth?: boolean | null;
      } | null;
      steps?: number | null;
    })
  | ({
      lab: "dbn";
    } & {
      version?: number | null;
      seed?: number | null;
      problem?:
        | "poisson"
        | "duel"
        | "queue"
        | "table"
        | {
            kind?: "poisson" | "duel" | "queue" | "table" | null;
            times?: number[] | null;
            rates?: number | (number | null)[] | null;
            attack_range?: number | null;
            end_speed?: number | null;
            fixed_vertical?: number | null;
            intercept_speed?: number | null;
            launch_delay?: number | null;
            max_azimuth?: number | null;
            max_elevation?: number | null;
            min_agl?: number | null;
            select_delay?: number | null;
            track_delay?: number | null;
            horizon?: number | null;
            ending?: "first-kill" | "missiles-finish" | null;
            arrival_rate?: number | null;
            rush_rate?: number | null;
            service_rate?: number | null;
            breakdown_rate?: number | null;
            repair_time?: number | null;
            fixed_repair?: boolean | null;
            capacity?: number | null;
            power_cut?: boolean | null;
            file?: string | null;
            decimal?: "auto" | "point" | "comma" | null;
            separator?: "auto" | "comma" | "semicolon" | "tab" | "bar" | "space" | null;
            header?: number | null;
            sheet?: string | null;
            run?: string | null;
            time?: string | null;
            states?: string[] | null;
            dates?: "auto" | "day-first" | "month-first" | null;
            time_unit?: "auto" | "seconds" | "minutes" | "hours" | "days" | null;
            align?: boolean | null;
            early_end?: "hold" | "observed" | null;
            late_start?: "hold" | "not-started" | null;
            bins?:
              | {
                  column: string;
                  count?: number;
                  edges?: number | number[];
                }[]
              | null;
          }
        | null;
      runs?: number | null;
      pinned?: number[] | null;
      target_error?: number | null;
      slices?: number | number[] | null;
      arcs?:
        | {
            from: string;
            to: string;
            lag?: number;
          }[]
        | null;
      add_arcs?: boolean | null;
      memory?: number | null;
      queries?:
        | {
            ask: {
              variable: string;
              time: number;
            }[];
            given?: {
              variable: string;
              time: number;
              state: string | number;
            }[];
          }[]
        | null;
      inference?: "rates" | "interpolation" | null;
      view?: {
        query?: number | null;
        node?: number | null;
      } | null;
      steps?: number | null;
    })
  | ({
      lab: "fictitious-play";
    } & {
      version?: number | null;
      seed?: number | null;
      problem?:
        | "matrix"
        | "nfg"
        | "city"
        | "braess"
        | "tntp"
        | "forrester"
        | "branin"
        | "ackley"
        | "hartmann6"
        | "gp-draw"
        | "duel"
        | "radio"
        | "p1"
        | "two-equilibria"
        | "no-equilibrium"
        | "saddle"
        | "kink"
        | "support-time"
        | "differential"
        | "heat"
        | "formula"
        | "external"
        | {
            kind?:
              | "matrix"
              | "nfg"
              | "city"
              | "braess"
              | "tntp"
              | "forrester"
              | "branin"
              | "ackley"
              | "hartmann6"
              | "gp-draw"
              | "duel"
              | "radio"
              | "p1"
              | "two-equilibria"
              | "no-equilibrium"
              | "saddle"
              | "kink"
              | "support-time"
              | "differential"
              | "heat"
              | "formula"
              | "external"
              | null;
            payoffs?: unknown[] | null;
            common?: unknown[] | null;
            file?: string | null;
            junctions?: number | null;
            vehicles?: number | null;
            load?: number | null;
            guided?: number | null;
            short_cut?: boolean | null;
            platoon?: number | null;
            selfish?: boolean | null;
            network?: string | null;
            trips?: string | null;
            nodes?: string | null;
            noise_sd?: number | null;
            inputs?: number | null;
            kernel?: "matern12" | "matern32" | "matern52" | "squared-exponential" | "exponential" | null;
            length_scale?: number | null;
            signal_variance?: number | null;
            free?:
              | (
                  | "attack_range"
                  | "end_speed"
                  | "fixed_vertical"
                  | "intercept_speed"
                  | "launch_delay"
                  | "max_azimuth"
                  | "max_elevation"
                  | "min_agl"
                  | "select_delay"
                  | "track_delay"
                )[]
              | null;
            objective?:
              | "time_to_kill"
              | "survived"
              | "total_time"
              | "kills"
              | "objectives"
              | "lock_to_kill"
              | "time_on_offense"
              | "time_on_defense"
              | "weapons_used"
              | "time_to_lock"
              | "energy"
              | "stick"
              | null;
            attack_range?: number | null;
            end_speed?: number | null;
            fixed_vertical?: number | null;
            intercept_speed?: number | null;
            launch_delay?: number | null;
            max_azimuth?: number | null;
            max_elevation?: number | null;
            min_agl?: number | null;
            select_delay?: number | null;
            track_delay?: number | null;
            horizon?: number | null;
            ending?: "first-kill" | "missiles-finish" | null;
            battery?: number | null;
            units?: number | null;
            per_unit?: boolean | null;
            scenario?: number | null;
            blue_weight?: number | null;
            red_weight?: number | null;
            kappa?: number | null;
            coefficients?: number | null;
            noise?: number | null;
            goal?: "min" | "max" | null;
            variables?:
              | {
                  name?: string;
                  min: number;
                  max: number;
                  player?: number;
                  levels?: number;
                }[]
              | null;
            outputs?: string | string[] | string[] | null;
            noisy?: boolean | null;
          }
        | null;
      method?: "sampled" | "exact" | "approximate" | null;
      iterations?: number | null;
      samples?: {
        c?: number | null;
        beta?: number | null;
      } | null;
      errors?: {
        c?: number | null;
        alpha?: number | null;
      } | null;
      polish?: boolean | null;
      start?: number[] | null;
      baselines?: boolean | null;
      view?: {
        player?: number | null;
        time?: number | null;
      } | null;
      steps?: number | null;
      levels?: number | null;
      repeats?: number | null;
      told?:
        | {
            x: number[];
            y: (number | null)[];
            step?: number;
          }[]
        | null;
      exhaustive?: boolean | null;
    });
