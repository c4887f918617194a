(* The proof in a certificate. The theorem holds for any evidence, and the types let this file build
   only values that Coq has too. So a slip here can only make the checker reject a true claim. *)

open Verified
open Fields

exception Not_covered of string

let congruence value =
  let field = record [ "modulus"; "multipliers" ] value in
  (integer (field "modulus"), vector (field "multipliers"))

let thresholds value =
  let rec falling = function
    | a :: (b :: _ as others) -> Number.geq a b && falling others
    | _ -> true
  in
  let thresholds = list integer value in
  if falling thresholds then thresholds else expected "a staircase that never rises"

let listed_ends relations value =
  let read_end value =
    let field = record [ "sums"; "cost" ] value in
    let sums = list integer (field "sums") in
    if List.compare_lengths sums relations <> 0 then expected "one sum for each relation";
    (sums, integer (field "cost"))
  in
  let ends = list read_end value in
  require_distinct "end state" (fun (a, _) (b, _) -> List.compare Number.compare a b) ends;
  ends

(* At a void node some fields are not read, and may hold anything. One that is malformed becomes
   an index that nothing has, so the checker rejects it wherever it does read it. *)
let nowhere = Positive.of_integer (Number.shift_left Number.one 64)
let unless_void read otherwise value = try read value with Malformed _ -> otherwise
let budget = unless_void vector [ (nowhere, Number.one) ]
let place = unless_void index nowhere

let reason version = function
  | Json.Int _ as value when version >= 3 -> ByClause (place value)
  | value -> ByBudget (budget value)

(* A side such as "12>=3". A lower side is an upper side of the negated quantity. *)
let literal spelled =
  let length = String.length spelled in
  let rec sign_at i =
    if i + 1 >= length then expected "a side, such as \"12>=3\""
    else if spelled.[i] = '<' || spelled.[i] = '>' then i
    else sign_at (i + 1)
  in
  let at = sign_at 0 in
  let upward = spelled.[at] = '<' and strict = spelled.[at + 1] <> '=' in
  let start = if strict then at + 1 else at + 2 in
  let v = number (String (String.sub spelled start (length - start))) in
  let limit = if upward then v else { v with qnum = Number.neg v.qnum } in
  { subject = index (Int (digits spelled 0 at)); upward; stated = { limit; strict } }

(* Equal sides share one value, which saves most of the memory. *)
let shared_literal known value =
  let spelled = text value in
  match Hashtbl.find_opt known spelled with
  | Some found -> found
  | None -> let found = literal spelled in Hashtbl.add known spelled found; found

let derivation literals value =
  let hint = function Json.Int h -> h | _ -> expected "a hint" in
  match value with
  | Json.Int h -> Bare h
  | _ -> let c, hints = pair (list (shared_literal literals)) (list hint) value in Derive (c, hints)

let shift value =
  let field = record [ "direction"; "quantity" ] value in
  (vector (field "direction"), index (field "quantity"))

let smaller_model field value =
  let combination = function Json.Int _ as q -> Single (index q) | y -> Combined (vector y) in
  let variables = array (field "variables") and rows = array (field "rows") in
  let count = Array.length variables + Array.length rows in
  let sides key = optional key (fun v -> Array.map (nullable number) (array v)) value in
  let range =
    match (sides "lower", sides "upper") with
    | None, None -> fun _ -> None
    | Some lower, Some upper when Array.length lower = count && Array.length upper = count ->
        fun i -> Some (lower.(i), upper.(i))
    | _ -> expected "a lower and an upper side for each variable and row"
  in
  let with_ranges first read items =
    Array.to_list (Array.mapi (fun i item -> (read item, range (first + i))) items) in
  { kept_variables = with_ranges 0 index variables;
    kept_rows = with_ranges (Array.length variables) combination rows;
    kept_objective = combination (field "objective");
    kept_clauses = Option.value (optional "clauses" (list index) value) ~default:[];
    kept_cut_off = optional "cut_off" (nullable number) value }

let read_step version ~parts literals value =
  let fields known = record ("rule" :: known) value in
  let since first read value =
    if version < first then expected (Printf.sprintf "certify/%d for this step" first)
    else read value
  in
  let staircase () = optional "staircase" (since 2 thresholds) value in
  let or_empty key read = Option.value (optional key read value) ~default:[] in
  match optional "rule" text value with
  | Some "bound" -> Bound (budget (fields [ "budget" ] "budget"))
  | Some "crossed" -> Crossed (place (fields [ "quantity" ] "quantity"))
  | Some "define" -> Define (vector (fields [ "terms" ] "terms"))
  | Some "split" ->
      let field = fields [ "quantity"; "at" ] in
      Split (index (field "quantity"), integer (field "at"))
  | Some "lemma" ->
      let field = fields [ "quantity"; "side"; "value" ] in
      let is_upper = choice [ ("lower", false); ("upper", true) ] (field "side") in
      Lemma_ (index (field "quantity"), is_upper, number (field "value"))
  | Some "narrow" -> NarrowBy (list (reason version) (since 2 fields [ "budgets" ] "budgets"))
  | Some "learn" ->
      let field = since 3 fields [ "budgets"; "clauses" ] in
      Learn (list vector (field "budgets"), list (derivation literals) (field "clauses"))
  | Some "shift" ->
      Shift (list (unless_void shift ([], nowhere)) (since 3 fields [ "shifts" ] "shifts"))
  | Some "reduce" ->
      let keys = [ "variables"; "rows"; "objective"; "clauses"; "lower"; "upper" ] in
      let part = if parts then optional "part" text value else None in
      let keys = (if part = None then "cut_off" else "part") :: keys in
      let smaller = smaller_model (since 3 fields keys) value in
      Option.fold part ~none:(Reduce smaller) ~some:(fun name -> Part (smaller, Folder.number_of name))
  | Some "symmetry" -> Symmetry (list (list index) (since 2 fields [ "cycles" ] "cycles"))
  | Some "image" ->
      let field = since 2 fields [ "of"; "word" ] in
      Image (place (field "of"), unless_void (list index) [ nowhere ] (field "word"))
  | Some "residues" ->
      let field = fields [ "budget"; "congruences"; "staircase" ] in
      Residues (vector (field "budget"), list congruence (field "congruences"), staircase ())
  | Some "sweep" ->
      let field =
        fields [ "budget"; "relations"; "congruences"; "layers"; "meeting"; "staircase"; "ends" ]
      in
      let relations = list vector (field "relations") in
      Sweep
        { sweep_budget = vector (field "budget");
          sweep_relations = relations;
          sweep_congruences = list congruence (field "congruences");
          first_layers = list index (field "layers");
          meeting_layers = or_empty "meeting" (list index);
          sweep_staircase = staircase ();
          ends = or_empty "ends" (listed_ends relations) }
  | Some "frontier" ->
      let field = fields [ "budget"; "relation"; "rate"; "layers" ] in
      Frontier (vector (field "budget"), vector (field "relation"), number (field "rate"),
        list index (field "layers"))
  | Some "proximity" -> raise (Not_covered "proximity")
  | _ -> expected "a rule"

let read_steps version ~parts value =
  let literals = Hashtbl.create ~random:true 1024 in
  let numbered number step =
    try read_step version ~parts literals step
    with Malformed cause -> raise (Malformed (Printf.sprintf "step %d: %s" number cause))
  in
  Array.to_list (Array.mapi numbered (array value))

let read_witness field =
  let part = record [ "budget"; "bound" ] (field "witness") in
  { witness_budget = vector (part "budget");
    witness_bound = number (part "bound");
    basis = list index (field "basis");
    witness_path = list (pair index number) (field "path") }

(* The evidence, and the steps that show a list to be complete. They may name [parts], or not. *)
let read version ~parts (named : Statement.named) (claim, ray_start) value =
  let claim, has_list_steps =
    match claim with
    | Listed ((Optimal _ as besides), l) -> (besides, l.list_extent <> Partial)
    | Listed (besides, _) -> (besides, false)
    | _ -> (claim, false)
  in
  let refutes = match claim with Unbounded | Limit (_, None) -> false | _ -> true in
  let has_ray = match claim with Unbounded -> true | _ -> false in
  let has_witness =
    match claim with
    | Optimal _ | Limit (Some _, _) -> List.mem_assoc "witness" (members value)
    | _ -> false
  in
  let keys wanted keys = if wanted then keys else [] in
  let field =
    record
      (keys refutes [ "steps" ] @ keys has_ray [ "ray" ] @ keys has_list_steps [ "list_steps" ]
       @ keys has_witness [ "witness"; "basis"; "path" ])
      value
  in
  ( { steps = (if refutes then read_steps version ~parts (field "steps") else []);
      ray_start;
      ray = (if has_ray then Statement.read_point named (field "ray") else []);
      witnessed = (if has_witness then Some (read_witness field) else None) },
    if has_list_steps then read_steps version ~parts:false (field "list_steps") else [] )
