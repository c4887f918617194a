(* certify-verified: read a certificate, run the checker extracted from Coq, print one line. *)

let usage =
  "usage: certify-verified [--show-model] [--max-seconds N] [--max-memory BYTES] CERTIFICATE\n\
   Checks a JSON certificate, with any parts that it names; - is standard input.\n\
   Exit status: 0 verified, 1 rejected, 2 bad input or usage, 3 undecided."

let read_all channel =
  let buffer = Buffer.create (try 1 + in_channel_length channel with Sys_error _ -> 65536) in
  (try while true do Buffer.add_channel buffer channel 65536 done with End_of_file -> ());
  Buffer.contents buffer

let read_document text =
  if String.starts_with ~prefix:"\x1F\x8B" text then
    raise (Json.Unreadable "this is gzipped; try gzip -dc FILE | certify-verified -");
  let document = Json.parse text in
  match match document with Object members -> List.assoc_opt "format" members | _ -> None with
  | Some (String "certify/1") -> (1, document)
  | Some (String "certify/2") -> (2, document)
  | Some (String "certify/3") -> (3, document)
  | _ -> raise (Json.Unreadable "expected a certificate of format certify/1, /2 or /3")

let wrong_step number =
  Printf.sprintf "step %s is wrong, missing or spare" (Z.to_string (Z.pred (Positive.to_integer number)))

let in_part name cause = Printf.sprintf "the part '%s': %s" (Folder.name_of name) cause

(* Parts may nest this deep. *)
let depth =
  let rec count n so_far = if n = 0 then so_far else count (n - 1) (Verified.S so_far) in
  count 10_000 O

let rec describe : Verified.fault -> string = function
  | InModel -> "the model cannot be scaled"
  | InSolution -> "the solution is no point of the model, or has another value"
  | InWitness -> "the witness, the basis or the path is wrong"
  | InRay -> "the ray meets a side, leaves its case, or does not improve the objective"
  | InStep number -> wrong_step number
  | InList -> "a listed solution is no point of the model, is not good enough, or is repeated"
  | InListStep number -> "in the list's proof, " ^ wrong_step number
  | InPart (_, (InPart _ as inner)) -> describe inner
  | InPart (name, inner) -> in_part name (describe inner)
  | InTie -> "it is about another model than its node's, or its claim is too weak"
  | InDepth -> raise (Resources.Limit "10000 levels of parts")

(* [understood] is given the model once it is read. *)
let read_file ~parts ~understood text : Verified.file =
  let version, document = read_document text in
  let keys = [ "format"; "model"; "claim"; "proof" ] @ if version >= 3 then [ "work" ] else [] in
  let field = Fields.record keys document in
  (* This program counts no work, so the stated work need only be well formed. *)
  ignore (Fields.optional "work" (Fields.at "work" Fields.index) document);
  let named = Fields.at "model" (Statement.read_model version) (field "model") in
  understood named;
  let file_claim, start = Fields.at "claim" (Statement.read_claim version named) (field "claim") in
  let file_evidence, file_list_steps =
    Fields.at "proof" (Evidence.read version ~parts named (file_claim, start)) (field "proof") in
  { file_model = Statement.model named; file_choices = Statement.choices named;
    file_claim; file_evidence; file_list_steps }

let loader folder =
  let text_of = Folder.reader folder read_all in
  fun name ->
    try read_file ~parts:true ~understood:ignore (text_of (Folder.name_of name))
    with Fields.Malformed cause | Json.Unreadable cause | Sys_error cause ->
      raise (Fields.Malformed (in_part name cause))

(* The exit status and the verdict's line. Without a [folder], no part may be named. *)
let verdict path folder seconds bytes understood =
  try
    Resources.within ~seconds ~bytes @@ fun () ->
    if path <> "-" && Sys.is_directory path then raise (Json.Unreadable "this is a directory");
    let main =
      read_file ~parts:(folder <> None) ~understood
        (read_all (if path = "-" then stdin else open_in_bin path)) in
    let claim = main.file_claim in
    match Verified.check_in_parts (loader (Option.value folder ~default:"")) depth main with
    | Verified -> (0, "verified: " ^ Statement.show_claim claim)
    | Rejected fault -> (1, "rejected: " ^ describe fault)
  with
  | Fields.Malformed cause -> (1, "rejected: " ^ cause)
  | Json.Unreadable cause -> (2, Printf.sprintf "error: %s: %s" path cause)
  | Sys_error cause -> (2, "error: " ^ cause)
  | Evidence.Not_covered rule ->
      (3, Printf.sprintf "undecided: the rule %s is not covered by the proof in Coq" rule)
  | Resources.Limit cause -> (3, "undecided: the check needs more than " ^ cause)
  | Out_of_memory | Stack_overflow | Z.Overflow -> (3, "undecided: the memory ran out")

let () =
  Resources.restart_with_a_deep_stack ();
  let paths = ref [] and show_model = ref false and folder = ref None
  and seconds = ref infinity and bytes = ref infinity in
  let add path = paths := path :: !paths in
  Arg.parse
    (Arg.align
       [ ("--show-model", Set show_model,
         " after the verdict, print the model as it was understood");
         ("--folder", String (fun path -> folder := Some path),
         "FOLDER where the parts are, if not beside the certificate");
         ("--max-seconds", Set_float seconds, "N stop after this much processor time");
         ("--max-memory", Set_float bytes, "BYTES stop once the heap is larger");
         ("-", Unit (fun () -> add "-"), "") ])
    add usage;
  match !paths with
  | [ path ] ->
      let understood = ref None in
      let main = Filename.concat path "main.json" in
      let path = if path <> "-" && Sys.file_exists main then main else path in
      if !folder = None && path <> "-" then folder := Some (Filename.dirname path);
      let status, line = verdict path !folder !seconds !bytes (fun m -> understood := Some m) in
      (if status = 2 then prerr_endline else print_endline) line;
      if !show_model then Option.iter Statement.print_model !understood;
      exit status
  | _ -> prerr_endline usage; exit 2
